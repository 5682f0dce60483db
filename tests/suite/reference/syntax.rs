//! Descriptions as data, and as the text that the engine reads.

use std::fmt::{self, Display};

/// Features from one of a statement's roots: the mother is 0, and the daughters follow.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Path(pub usize, pub Vec<String>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Type {
    Named(String),
    Not(String),
    Either(String, String),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Atom {
    Has(Path),
    Is(Path, Type),
    Same(Path, Path),
}

/// `guards => conditions => conclusions`, or with no conclusions `guards => ~conditions`.
#[derive(Clone, Debug, Default)]
pub struct Clause {
    pub guards: Vec<Atom>,
    pub conditions: Vec<Atom>,
    pub conclusions: Vec<Atom>,
}

#[derive(Clone, Debug, Default)]
pub struct Horn {
    pub facts: Vec<Atom>,
    pub clauses: Vec<Clause>,
}

#[derive(Clone, Debug)]
pub enum Formula {
    Atom(Atom),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Implies(Box<Formula>, Box<Formula>),
}

impl Atom {
    pub fn paths(&self) -> Vec<&Path> {
        match self {
            Self::Has(path) | Self::Is(path, _) => vec![path],
            Self::Same(left, right) => vec![left, right],
        }
    }

    pub fn root(&self) -> usize {
        self.paths()[0].0
    }

    pub fn moved(&self, roots: &[usize]) -> Self {
        let moved = |Path(root, features): &Path| Path(roots[*root], features.clone());
        match self {
            Self::Has(path) => Self::Has(moved(path)),
            Self::Is(path, ty) => Self::Is(moved(path), ty.clone()),
            Self::Same(left, right) => Self::Same(moved(left), moved(right)),
        }
    }

    /// That each step of its paths exists, and then its own test.
    pub fn tests(&self) -> Vec<Atom> {
        let mut tests = Vec::new();
        for Path(root, features) in self.paths() {
            tests
                .extend((1..=features.len()).map(|n| Self::Has(Path(*root, features[..n].into()))));
        }
        match self {
            Self::Has(_) => {}
            Self::Is(..) => tests.push(self.clone()),
            Self::Same(a, b) if a == b => {}
            Self::Same(a, b) => tests.push(Self::Same(a.min(b).clone(), a.max(b).clone())),
        }
        tests
    }
}

impl Clause {
    pub fn negation(conditions: Vec<Atom>) -> Self {
        Self { conditions, ..Self::default() }
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.guards.iter().chain(&self.conditions).chain(&self.conclusions)
    }

    pub fn moved(&self, roots: &[usize]) -> Self {
        let moved = |atoms: &[Atom]| atoms.iter().map(|atom| atom.moved(roots)).collect();
        Self {
            guards: moved(&self.guards),
            conditions: moved(&self.conditions),
            conclusions: moved(&self.conclusions),
        }
    }

    pub fn formula(&self) -> Formula {
        let all = |atoms: &[Atom]| Box::new(Formula::all(atoms));
        let body = match self.conclusions[..] {
            [] => Formula::Not(all(&self.conditions)),
            _ => Formula::Implies(all(&self.conditions), all(&self.conclusions)),
        };
        if self.guards.is_empty() { body } else { Formula::Implies(all(&self.guards), body.into()) }
    }
}

impl Horn {
    pub fn and(&self, other: &Self) -> Self {
        Self {
            facts: [&self.facts[..], &other.facts].concat(),
            clauses: [&self.clauses[..], &other.clauses].concat(),
        }
    }

    pub fn conjuncts(&self) -> Vec<Formula> {
        let facts = self.facts.iter().cloned().map(Formula::Atom);
        facts.chain(self.clauses.iter().map(Clause::formula)).collect()
    }

    /// What is said of one part of a rule.
    pub fn part(&self, root: usize) -> Self {
        let is_here = |clause: &&Clause| clause.atoms().next().unwrap().root() == root;
        Self {
            facts: self.facts.iter().filter(|fact| fact.root() == root).cloned().collect(),
            clauses: self.clauses.iter().filter(is_here).cloned().collect(),
        }
    }
}

impl Formula {
    pub fn all(atoms: &[Atom]) -> Self {
        Self::And(atoms.iter().cloned().map(Self::Atom).collect())
    }
}

impl Path {
    /// The tag that stands for it in other parts of a rule.
    pub fn tag(&self) -> String {
        format!("#{}_{}", self.0, self.1.join("_"))
    }
}

impl Display for Path {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.1.join("."))
    }
}

impl Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(name) => write!(out, "{name}"),
            Self::Not(name) => write!(out, "~{name}"),
            Self::Either(first, second) => write!(out, "({first} | {second})"),
        }
    }
}

impl Display for Atom {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Has(path) => write!(out, "[{path}]"),
            Self::Is(path, ty) if path.1.is_empty() => write!(out, "{ty}"),
            Self::Is(path, ty) => write!(out, "[{path} {ty}]"),
            Self::Same(left, right) if left.0 != right.0 => write!(out, "[{left} {}]", right.tag()),
            Self::Same(left, right) => write!(out, "[{left} = {right}]"),
        }
    }
}

impl Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined = |parts: &[Self], joint| {
            parts.iter().map(Self::to_string).collect::<Vec<_>>().join(joint)
        };
        match self {
            Self::Atom(atom) => write!(out, "{atom}"),
            Self::Not(body) => write!(out, "~{body}"),
            Self::And(parts) if parts.is_empty() => write!(out, "top"),
            Self::And(parts) if parts.len() == 1 => write!(out, "{}", parts[0]),
            Self::And(parts) => write!(out, "({})", joined(parts, " & ")),
            Self::Or(parts) => write!(out, "({})", joined(parts, " | ")),
            Self::Implies(condition, conclusion) => write!(out, "({condition} => {conclusion})"),
        }
    }
}

impl Display for Horn {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Formula::And(self.conjuncts()).fmt(out)
    }
}
