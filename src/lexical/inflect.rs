//! Builds an entry and applies lexical rules to it: spelling rules in their order, the rest freely.

use std::sync::Arc;

use smallvec::SmallVec;

use super::lookup::Match;
use super::orthography::spell;
use super::spelling::Step;
use crate::grammar::{
    Candidates, EntryId, Limit, Pass, RuleId, SlotId, Vector, Worker, self_feeding_rule, signs_of,
};
use crate::logic::build;
use crate::source::Text;
use crate::structure::GraphBuf;
use crate::types::LocalStrings;

/// The most lexical edges that one entry may give for one form.
const MAX_LEXEMES: usize = 100_000;

/// An entry, or a lexical rule's output.
pub struct Lexeme {
    pub origin: Origin,
    pub signs: Arc<[GraphBuf]>,
}

pub enum Origin {
    Entry(EntryId),
    Rule(RuleId, Arc<Lexeme>),
}

impl Lexeme {
    /// This lexeme, its input, and so on down to the entry.
    pub fn history(&self) -> impl Iterator<Item = &Lexeme> {
        std::iter::successors(Some(self), |lexeme| match &lexeme.origin {
            Origin::Rule(_, input) => Some(input),
            Origin::Entry(_) => None,
        })
    }

    /// The rules that made it, latest first.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.history().filter_map(|lexeme| match lexeme.origin {
            Origin::Rule(rule, _) => Some(rule),
            Origin::Entry(_) => None,
        })
    }
}

/// A lexeme whose spelling is complete, ready for the chart.
pub struct WordSign {
    pub lexeme: Arc<Lexeme>,
    restricted: Vec<GraphBuf>,
    pub vector: Vector,
    /// The daughters of phrasal rules that it passes the quick check for.
    pub slots: Vec<SlotId>,
}

impl WordSign {
    pub fn chart_signs(&self) -> &[GraphBuf] {
        if self.restricted.is_empty() { &self.lexeme.signs } else { &self.restricted }
    }

    pub fn bytes(&self) -> usize {
        self.lexeme
            .signs
            .iter()
            .chain(&self.restricted)
            .map(|sign| sign.graph().bytes().len())
            .sum()
    }
}

/// A lexeme with the spelling that it has reached, and the rest of each chain that it is on.
struct Stage<'m> {
    lexeme: Arc<Lexeme>,
    words: SmallVec<[Text; 1]>,
    chains: Vec<&'m [Step]>,
    depth: usize,
}

pub fn inflect(
    worker: &mut Worker<'_>,
    strings: &LocalStrings,
    found: &Match,
) -> Result<Vec<Arc<WordSign>>, Limit> {
    let grammar = worker.grammar;
    let lexeme = Arc::new(Lexeme {
        origin: Origin::Entry(found.entry),
        signs: entry_signs(worker, strings, found).into(),
    });
    let start = Stage {
        lexeme,
        words: found.stem.clone(),
        chains: found.chains.iter().map(Vec::as_slice).collect(),
        depth: 0,
    };
    let mut stack = Vec::from_iter((!start.lexeme.signs.is_empty()).then_some(start));
    let mut finished = Vec::new();
    for _ in 0..MAX_LEXEMES {
        let Some(stage) = stack.pop() else { return worker.check().map(|()| finished) };
        self_feeding_rule(grammar, stage.depth, stage.lexeme.rules())?;
        let signs = &stage.lexeme.signs;
        let vector = grammar
            .quick_check
            .vector(&grammar.signature, signs.iter().map(|sign| (sign.graph(), 0)));
        let passing = |slots: &[SlotId]| {
            slots
                .iter()
                .copied()
                .filter(|&slot| grammar.quick_check.passes(&vector, grammar.filter.vector(slot)))
                .collect()
        };
        let Candidates { lexical, phrasal } = match stage.lexeme.origin {
            Origin::Entry(_) => grammar.candidates(signs, &vector),
            Origin::Rule(rule, _) => Candidates {
                lexical: passing(&grammar.fed_by(rule).lexical),
                phrasal: passing(&grammar.fed_by(rule).phrasal),
            },
        };
        for &slot in lexical.iter().rev() {
            apply(worker, strings, grammar.filter.slot(slot).0, &stage, &mut stack);
        }
        if stage.chains.iter().any(|chain| chain.is_empty()) {
            let restricted = signs
                .iter()
                .filter(|_| grammar.layout.packing.is_some())
                .map(|sign| worker.restricted(sign.graph()))
                .collect();
            finished.push(Arc::new(WordSign {
                lexeme: stage.lexeme,
                restricted,
                vector,
                slots: phrasal,
            }));
        }
    }
    let entry = &grammar.lexicon[found.entry].name;
    Err(Limit::Lexical(format!(
        "lexical rules make more than {MAX_LEXEMES} edges of the entry `{entry}`"
    )))
}

fn entry_signs(worker: &mut Worker<'_>, strings: &LocalStrings, found: &Match) -> Vec<GraphBuf> {
    let grammar = worker.grammar;
    let mut signs = Vec::new();
    for description in grammar.entry_descriptions(found.entry).0 {
        worker.unifier.clear();
        if build(&mut worker.unifier, &description).is_err() {
            continue;
        }
        let orthography = worker.unifier.follow(0, &grammar.layout.orthography);
        let heap = worker.unifier.heap();
        let is_spelt = |node| {
            [node]
                .into_iter()
                .chain(grammar.layout.members(heap, node))
                .any(|node| heap.type_of(node).is_string())
        };
        if !orthography.is_some_and(is_spelt) {
            spell(grammar, strings, &mut worker.unifier, 0, &found.stem);
        }
        signs.push(worker.copier.copy(&worker.unifier, &[0], &grammar.layout.exact).to_buf());
    }
    crate::compile::distinct_alternatives(&grammar.signature.types, &mut signs, 1, GraphBuf::graph);
    signs
}

/// Pushes what a rule makes of a lexeme: for a spelling rule, one output for each next spelling.
fn apply<'m>(
    worker: &mut Worker<'_>,
    strings: &LocalStrings,
    id: RuleId,
    stage: &Stage<'m>,
    stack: &mut Vec<Stage<'m>>,
) {
    let (grammar, rule) = (worker.grammar, worker.grammar.rule(id));
    let mut continuations: Vec<(Option<&Step>, Vec<&'m [Step]>)> = Vec::new();
    if grammar.speller.changes_spelling(id.index()) {
        for (step, rest) in stage
            .chains
            .iter()
            .filter_map(|chain| chain.split_first())
            .filter(|(step, _)| step.rule == id.index())
        {
            match continuations.iter_mut().find(|(known, _)| *known == Some(step)) {
                Some((_, chains)) => chains.push(rest),
                None => continuations.push((Some(step), vec![rest])),
            }
        }
    } else {
        continuations.push((None, stage.chains.clone()));
    }
    for (step, chains) in continuations {
        let mut words = stage.words.clone();
        if let Some(step) = step {
            let position = if step.is_prefix { 0 } else { words.len() - 1 };
            words[position] = step.spelling.as_str().into();
        }
        worker.prepare_rule(rule, None, Pass::Exact);
        let applies = worker.extend_and_edit(
            Some(&signs_of(&stage.lexeme.signs)),
            Pass::Exact,
            |unifier, instance| {
                if let Some(changes) = rule.changes.get(instance.alternative) {
                    changes.inherit(unifier, instance.mother, instance.next);
                }
                if step.is_some() {
                    spell(grammar, strings, unifier, instance.mother, &words);
                }
            },
        );
        if applies {
            let signs = worker.results().iter().map(|sign| sign.to_buf()).collect();
            let lexeme = Arc::new(Lexeme { origin: Origin::Rule(id, stage.lexeme.clone()), signs });
            stack.push(Stage { lexeme, words, chains, depth: stage.depth + 1 });
        }
    }
}
