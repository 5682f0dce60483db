//! Builds an entry and applies lexical rules to it. Spelling rules apply in the order that the
//! analysis of the form gives, and other lexical rules wherever they unify.

use std::sync::Arc;

use smallvec::SmallVec;

use super::lookup::Match;
use super::orthography::spell;
use crate::grammar::spelling::Chains;
use crate::grammar::{
    Candidates, Compiled, Cost, EntryId, EntryKind, Limit, Pass, Rule, RuleId, SlotId, Vector,
    Worker, self_feeding_rule, signs_of,
};
use crate::logic::build;
use crate::source::Text;
use crate::structure::{Feature, GraphBuf};
use crate::types::{LocalStrings, TypeId};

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

    /// The lexeme that this one's value at `path` comes from: the earliest in its history from
    /// which every rule has passed the value up unchanged.
    pub fn source_of(&self, grammar: &Compiled, path: &[Feature]) -> &Self {
        let value = |lexeme: &Self| grammar.signature.type_at(lexeme.signs[0].graph(), 0, path);
        let mut source = self;
        while let Origin::Rule(rule, input) = &source.origin {
            let rule = grammar.rule(*rule).alternatives[0].graph();
            let is_passed_up = (1..=path.len()).any(|length| {
                let [mother, daughter] = [0, 1].map(|root| rule.follow(root, &path[..length]));
                mother.is_some() && mother == daughter
            });
            if !is_passed_up || value(source) != value(input) {
                break;
            }
            source = input;
        }
        source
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
    /// The signs under the packing restrictor, with the type `string` in place of each placeholder.
    /// Empty if the grammar has no restrictor.
    pub(super) restricted: Vec<GraphBuf>,
    pub vector: Vector,
    /// The daughters of phrasal rules that it passes the quick check for.
    pub slots: Vec<SlotId>,
    /// For each chart dependency, what it needs and what it provides.
    pub(super) dependencies: Vec<[Option<TypeId>; 2]>,
}

impl WordSign {
    pub(super) fn new(
        worker: &mut Worker<'_>,
        lexeme: Arc<Lexeme>,
        vector: Vector,
        slots: Vec<SlotId>,
    ) -> Self {
        let Compiled { signature, layout, settings, mapping, .. } = worker.grammar;
        let any_string = |_, string: TypeId| {
            string.placeholder_number().map_or(string, |_| signature.types.string())
        };
        let to_restrict: &[GraphBuf] = if layout.packing.is_some() { &lexeme.signs } else { &[] };
        let restricted = to_restrict
            .iter()
            .map(|sign| worker.restricted(sign.graph()).graph().map_strings(any_string));
        let deciding: &Lexeme = if settings.chart_dependencies_first {
            lexeme.history().last().unwrap_or(&lexeme)
        } else {
            &lexeme
        };
        let value_at = |path: &Vec<Feature>| signature.type_at(deciding.signs[0].graph(), 0, path);
        let dependencies =
            mapping.dependencies.iter().map(|paths| paths.each_ref().map(value_at)).collect();
        Self { restricted: restricted.collect(), lexeme, vector, slots, dependencies }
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

/// A lexeme part of the way from stem to inflected form: its spelling so far, and the chains of
/// spelling rules that could still complete it.
struct Stage {
    lexeme: Arc<Lexeme>,
    words: SmallVec<[Text; 1]>,
    chains: Vec<Chains>,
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
    let start = Stage { lexeme, words: found.stem.clone(), chains: found.chains.clone(), depth: 0 };
    let mut stack = Vec::from_iter((!start.lexeme.signs.is_empty()).then_some(start));
    let mut finished = Vec::new();
    let mut cost = Cost::default();
    for _ in 0..MAX_LEXEMES {
        let Some(stage) = stack.pop() else { return worker.check().map(|()| finished) };
        self_feeding_rule(grammar, stage.depth, stage.lexeme.rules())?;
        let signs = &stage.lexeme.signs;
        // Twice, since a finished word also keeps a restricted copy.
        cost.bytes += 2 * signs.iter().map(|sign| sign.graph().bytes().len()).sum::<usize>();
        worker.lexical_budget.allows(cost)?;
        let vector = grammar
            .quick_check
            .vector(&grammar.signature, signs.iter().map(|sign| (sign.graph(), 0)));
        let passing = |slots: &[SlotId]| grammar.passing(slots, &vector).collect();
        let Candidates { lexical, phrasal, .. } = match stage.lexeme.origin {
            Origin::Entry(_) => grammar.candidates(signs, &vector),
            Origin::Rule(rule, _) => Candidates {
                lexical: passing(&grammar.fed_by(rule).lexical),
                phrasal: passing(&grammar.fed_by(rule).phrasal),
                barred: Vec::new(),
            },
        };
        for &slot in lexical.iter().rev() {
            stack.extend(apply(worker, strings, grammar.filter.slot(slot).0, &stage));
        }
        if stage.chains.iter().any(Chains::is_finished) {
            finished.push(Arc::new(WordSign::new(worker, stage.lexeme, vector, phrasal)));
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
        let tokens = grammar.mapping.tokens.as_ref();
        if tokens.is_some_and(|layout| {
            layout.install(&mut worker.unifier, 0, &found.structures.signs).is_err()
        }) {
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
        let is_generic = grammar.lexicon[found.entry].kind == EntryKind::Generic;
        if !orthography.is_some_and(is_spelt)
            || (is_generic && grammar.settings.tokens.generics_overwrite_orth)
        {
            spell(grammar, strings, &mut worker.unifier, 0, &found.stem);
        }
        signs.push(worker.copier.copy(&worker.unifier, &[0], &grammar.layout.exact).to_buf());
    }
    crate::unify::distinct_alternatives(&grammar.signature.types, &mut signs, 1, GraphBuf::graph);
    signs
}

/// What a rule makes of a lexeme, if it applies.
fn apply(
    worker: &mut Worker<'_>,
    strings: &LocalStrings,
    id: RuleId,
    stage: &Stage,
) -> Option<Stage> {
    let (grammar, rule) = (worker.grammar, worker.grammar.rule(id));
    let (mut words, mut chains) = (stage.words.clone(), Vec::new());
    let changes_spelling = grammar.speller.changes_spelling(id.index());
    if changes_spelling {
        // Chains that differ only in the spellings on the way are one derivation.
        stage.chains.iter().for_each(|before| before.after(id.index(), &mut chains));
        let first = chains.first()?;
        let position = if first.is_after_prefix() { 0 } else { words.len() - 1 };
        words[position] = first.spelling().into();
    } else {
        chains.clone_from(&stage.chains);
    }
    let spelling = changes_spelling.then_some(&words[..]);
    let signs = apply_lexical_rule(worker, strings, rule, &stage.lexeme.signs, spelling)?;
    let lexeme = Arc::new(Lexeme { origin: Origin::Rule(id, stage.lexeme.clone()), signs });
    Some(Stage { lexeme, words, chains, depth: stage.depth + 1 })
}

/// The signs that a rule makes of those of a lexeme. A rule that changes the spelling needs the new one.
pub fn apply_lexical_rule(
    worker: &mut Worker<'_>,
    strings: &LocalStrings,
    rule: &Rule,
    input: &[GraphBuf],
    spelling: Option<&[Text]>,
) -> Option<Arc<[GraphBuf]>> {
    let grammar = worker.grammar;
    worker.prepare_rule(rule, None, Pass::Exact);
    let applies =
        worker.extend_and_edit(Some(&signs_of(input)), Pass::Exact, |unifier, instance| {
            if let Some(changes) = rule.changes.get(instance.alternative) {
                changes.inherit(unifier, instance.mother, instance.next);
            }
            if let Some(words) = spelling {
                spell(grammar, strings, unifier, instance.mother, words);
            }
        });
    applies.then(|| worker.results().iter().map(|sign| sign.to_buf()).collect())
}
