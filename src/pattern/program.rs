//! Turns a parsed pattern into instructions for the matcher.

use fancy_regex::{Assertion, Expr, LookAround};
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use super::letters::Letters;

/// Counted repetitions are written out, so nested counts multiply.
const MAX_INSTRUCTIONS: usize = 50_000;
const MAX_NEEDED: usize = 4;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Instruction {
    Letter(char),
    /// A member of one of the program's classes.
    Class(usize),
    Any,
    Start,
    End,
    WordBoundary {
        negated: bool,
    },
    /// Goes to the first address, and to the second if that fails.
    Fork(usize, usize),
    Jump(usize),
    /// Records the position in a slot.
    Save(usize),
    /// Leaves a loop if its last round, which began at the position in `slot`, read nothing.
    LeaveIfStuck {
        slot: usize,
        exit: usize,
    },
    SameAs {
        group: usize,
        ignore_case: bool,
    },
    HasMatched {
        group: usize,
    },
    /// Runs the following instructions up to their own `Accept`, then goes on at `next`.
    Nested {
        kind: Nested,
        negated: bool,
        next: usize,
    },
    Accept,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Nested {
    Ahead,
    Behind,
    Atomic,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Program {
    pub instructions: Vec<Instruction>,
    pub classes: Vec<Letters>,
    pub groups: usize,
    /// Two for the whole match and for each group, then one for each loop.
    pub slots: usize,
    /// A bit for each ASCII character that a match can start with.
    pub openers: u128,
    /// Sets of ASCII characters, from each of which a match in ASCII text has one.
    pub needed: Vec<u128>,
}

impl Program {
    pub fn compile(source: &str) -> Result<Self, String> {
        let tree = Expr::parse_tree(source).map_err(|error| match error {
            // The position is in the rewritten source, and would mislead.
            fancy_regex::Error::ParseError(_, cause) => cause.to_string().to_lowercase(),
            other => other.to_string(),
        })?;
        let groups = count_groups(&tree.expr);
        let program = Self {
            instructions: Vec::new(),
            classes: Vec::new(),
            groups,
            slots: 2 * (groups + 1),
            openers: 0,
            needed: Vec::new(),
        };
        let mut compiler = Compiler { program, classes: IndexSet::new(), expressions: 0 };
        compiler.expression(&tree.expr, 1)?;
        compiler.push(Instruction::Accept);
        let program = compiler.program;
        Ok(Self { openers: program.find_openers(), needed: program.find_needed(), ..program })
    }

    /// The smallest sets among the letters and classes that no jump passes over.
    fn find_needed(&self) -> Vec<u128> {
        let (mut needed, mut furthest) = (Vec::new(), 0);
        for (address, instruction) in self.instructions.iter().enumerate() {
            match *instruction {
                Instruction::Fork(first, second) => furthest = furthest.max(first).max(second),
                Instruction::Jump(target)
                | Instruction::LeaveIfStuck { exit: target, .. }
                | Instruction::Nested { next: target, .. } => furthest = furthest.max(target),
                _ if address < furthest => {}
                Instruction::Letter(letter) => {
                    needed.push(1u128.checked_shl(letter as u32).unwrap_or(0))
                }
                Instruction::Class(class) => needed.push(self.classes[class].ascii),
                _ => {}
            }
        }
        needed.sort_unstable_by_key(|&set| (set.count_ones(), set));
        needed.dedup();
        needed.truncate(MAX_NEEDED);
        needed
    }

    fn find_openers(&self) -> u128 {
        let mut openers = 0;
        let mut seen = vec![false; self.instructions.len()];
        let mut pending = vec![0];
        while let Some(address) = pending.pop() {
            if std::mem::replace(&mut seen[address], true) {
                continue;
            }
            match self.instructions[address] {
                Instruction::Letter(letter) => {
                    openers |= 1u128.checked_shl(letter as u32).unwrap_or(0);
                }
                Instruction::Class(class) => openers |= self.classes[class].ascii,
                Instruction::Fork(first, second) => pending.extend([first, second]),
                Instruction::Jump(target) => pending.push(target),
                Instruction::Save(_) | Instruction::Start => pending.push(address + 1),
                _ => return u128::MAX,
            }
        }
        openers
    }
}

/// A program that is being written.
struct Compiler {
    program: Program,
    /// The source of each of its classes, and whether case is ignored. A repeated one is built once.
    classes: IndexSet<(String, bool)>,
    expressions: usize,
}

impl Compiler {
    fn push(&mut self, instruction: Instruction) -> usize {
        self.program.instructions.push(instruction);
        self.program.instructions.len() - 1
    }

    /// Leaves room for an instruction whose addresses are not yet known.
    fn reserve(&mut self) -> usize {
        self.push(Instruction::Accept)
    }

    fn here(&self) -> usize {
        self.program.instructions.len()
    }

    /// `group` is the number of the first group inside `expr`.
    fn expression(&mut self, expr: &Expr, mut group: usize) -> Result<(), String> {
        // An empty body adds no instruction, however often it is repeated.
        self.expressions += 1;
        if self.here() > MAX_INSTRUCTIONS || self.expressions > 4 * MAX_INSTRUCTIONS {
            return Err("its repetition counts are too large".into());
        }
        match expr {
            Expr::Empty => {}
            Expr::Literal { val, casei } => {
                for letter in val.chars() {
                    if *casei && letter.is_alphabetic() {
                        self.class(&letter.to_string(), true)?;
                    } else {
                        self.push(Instruction::Letter(letter));
                    }
                }
            }
            Expr::Delegate { inner, casei } => self.class(inner, *casei)?,
            Expr::Concat(parts) => {
                for part in parts {
                    self.expression(part, group)?;
                    group += count_groups(part);
                }
            }
            Expr::Alt(choices) => self.choice(choices, group)?,
            Expr::Group(inner) => {
                self.push(Instruction::Save(2 * group));
                self.expression(inner, group + 1)?;
                self.push(Instruction::Save(2 * group + 1));
            }
            Expr::Repeat { child, lo, hi, greedy } => {
                self.repetition(child, *lo, *hi, *greedy, group)?;
            }
            Expr::LookAround(inner, look) => {
                let (kind, negated) = match look {
                    LookAround::LookAhead => (Nested::Ahead, false),
                    LookAround::LookAheadNeg => (Nested::Ahead, true),
                    LookAround::LookBehind => (Nested::Behind, false),
                    LookAround::LookBehindNeg => (Nested::Behind, true),
                };
                self.nested(kind, negated, inner, group)?;
            }
            Expr::AtomicGroup(inner) => self.nested(Nested::Atomic, false, inner, group)?,
            Expr::Conditional { condition, true_branch, false_branch } => {
                let fork = self.reserve();
                let after_condition = group + count_groups(condition);
                self.nested(Nested::Atomic, false, condition, group)?;
                self.expression(true_branch, after_condition)?;
                let jump = self.reserve();
                self.program.instructions[fork] = Instruction::Fork(fork + 1, self.here());
                self.nested(Nested::Ahead, true, condition, group)?;
                self.expression(false_branch, after_condition + count_groups(true_branch))?;
                self.program.instructions[jump] = Instruction::Jump(self.here());
            }
            _ => _ = self.push(self.single_instruction(expr)?),
        }
        Ok(())
    }

    fn single_instruction(&self, expr: &Expr) -> Result<Instruction, String> {
        Ok(match *expr {
            Expr::Any { .. } => Instruction::Any,
            Expr::Assertion(Assertion::StartText | Assertion::StartLine { .. }) => {
                Instruction::Start
            }
            Expr::Assertion(
                Assertion::EndText
                | Assertion::EndLine { .. }
                | Assertion::EndTextIgnoreTrailingNewlines { .. },
            ) => Instruction::End,
            Expr::Assertion(Assertion::WordBoundary) => {
                Instruction::WordBoundary { negated: false }
            }
            Expr::Assertion(Assertion::NotWordBoundary) => {
                Instruction::WordBoundary { negated: true }
            }
            Expr::Backref { group, .. } | Expr::BackrefExistsCondition { group, .. }
                if group > self.program.groups =>
            {
                return Err(format!("it has no group {group} to refer back to"));
            }
            Expr::Backref { group, casei } => Instruction::SameAs { group, ignore_case: casei },
            Expr::BackrefExistsCondition { group, .. } => Instruction::HasMatched { group },
            _ => return Err("recursion, verbs, `\\G`, `\\K` and `\\R` are not supported".into()),
        })
    }

    fn class(&mut self, source: &str, ignore_case: bool) -> Result<(), String> {
        let (class, is_new) = self.classes.insert_full((source.into(), ignore_case));
        if is_new {
            self.program.classes.push(Letters::new(source, ignore_case)?);
        }
        self.push(Instruction::Class(class));
        Ok(())
    }

    fn choice(&mut self, choices: &[Expr], mut group: usize) -> Result<(), String> {
        let Some((last, others)) = choices.split_last() else { return Ok(()) };
        let mut jumps = Vec::new();
        for choice in others {
            let fork = self.reserve();
            self.expression(choice, group)?;
            group += count_groups(choice);
            jumps.push(self.reserve());
            self.program.instructions[fork] = Instruction::Fork(fork + 1, self.here());
        }
        self.expression(last, group)?;
        for jump in jumps {
            self.program.instructions[jump] = Instruction::Jump(self.here());
        }
        Ok(())
    }

    fn repetition(
        &mut self,
        body: &Expr,
        least: usize,
        most: usize,
        greedy: bool,
        group: usize,
    ) -> Result<(), String> {
        if most < least {
            return Err(format!("the count `{{{least},{most}}}` runs backwards"));
        }
        for _ in 0..least.min(MAX_INSTRUCTIONS + 2) {
            self.expression(body, group)?;
        }
        let mut forks = Vec::new();
        if most == usize::MAX {
            let (fork, slot) = (self.reserve(), self.program.slots);
            self.program.slots += 1;
            self.push(Instruction::Save(slot));
            self.expression(body, group)?;
            self.push(Instruction::LeaveIfStuck { slot, exit: self.here() + 2 });
            self.push(Instruction::Jump(fork));
            forks.push(fork);
        } else {
            for _ in least..most {
                forks.push(self.reserve());
                self.expression(body, group)?;
            }
        }
        for fork in forks {
            let (more, exit) = (fork + 1, self.here());
            self.program.instructions[fork] =
                if greedy { Instruction::Fork(more, exit) } else { Instruction::Fork(exit, more) };
        }
        Ok(())
    }

    fn nested(
        &mut self,
        kind: Nested,
        negated: bool,
        inner: &Expr,
        group: usize,
    ) -> Result<(), String> {
        let head = self.reserve();
        self.expression(inner, group)?;
        self.push(Instruction::Accept);
        self.program.instructions[head] = Instruction::Nested { kind, negated, next: self.here() };
        Ok(())
    }
}

fn count_groups(expr: &Expr) -> usize {
    usize::from(matches!(expr, Expr::Group(_)))
        + expr.children_iter().map(count_groups).sum::<usize>()
}
