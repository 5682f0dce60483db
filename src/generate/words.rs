//! From an entry to its forms: lexical rules applied freely, with their spelling run forwards.

use std::sync::{Arc, OnceLock};

use smallvec::{SmallVec, smallvec};
use unicode_normalization::char::decompose_canonical;

use crate::chart::ItemKind;
use crate::chart::unordered::{Coverage, Restriction, RuleUse, Seed};
use crate::grammar::spelling::lower_case;
use crate::grammar::{
    Budget, Compiled, Cost, EntryId, Limit, Rule, RuleId, Vector, Worker, self_feeding_rule,
};
use crate::lexical::{Lexeme, Origin, apply_lexical_rule, spell, spelling_at};
use crate::logic::build;
use crate::source::{Text, compose};
use crate::structure::GraphBuf;
use crate::types::LocalStrings;
use crate::unify::{Unifier, distinct_alternatives};

/// The words of an entry or a form, with the capitals that the grammar writes them with.
pub type Spelling = SmallVec<[Text; 1]>;

/// A word for the chart, and how it was made.
#[derive(Clone)]
pub struct Form {
    pub history: Arc<History>,
    pub seed: Seed,
}

pub struct History {
    step: Step,
    pub spelling: Spelling,
    /// The signs as parsing would build them, with nothing of the input in them.
    lexeme: OnceLock<Option<Arc<Lexeme>>>,
}

enum Step {
    Entry,
    Rule(RuleId, Arc<History>),
}

impl History {
    fn steps(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |history| match &history.step {
            Step::Rule(_, input) => Some(input),
            Step::Entry => None,
        })
    }

    /// Latest first.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.steps()
            .filter_map(|it| if let Step::Rule(rule, _) = it.step { Some(rule) } else { None })
    }

    /// `None` if the rules do not apply after all.
    pub fn lexeme(&self, worker: &mut Worker<'_>, strings: &LocalStrings) -> Option<Arc<Lexeme>> {
        let build = || {
            let Step::Rule(id, input) = &self.step else { return None };
            let (rule, input) = (worker.grammar.rule(*id), input.lexeme(worker, strings)?);
            let signs = apply(worker, strings, *id, rule, &input.signs, &self.spelling)?;
            Some(Arc::new(Lexeme { origin: Origin::Rule(*id, input), signs }))
        };
        self.lexeme.get_or_init(build).clone()
    }
}

/// An entry as the start of a history, and its signs.
pub type BuiltEntry = (Arc<History>, Arc<[GraphBuf]>);

/// A generic entry needs the `stem` that it stands
/// for, and `edit` can put that into its relations too.
pub fn build_entry(
    worker: &mut Worker<'_>,
    strings: &LocalStrings,
    id: EntryId,
    stem: Option<&Text>,
    edit: impl Fn(&mut Unifier<'_>),
) -> BuiltEntry {
    let Worker { grammar, unifier, copier, .. } = worker;
    let entry = &grammar.lexicon[id];
    let mut spelling = stem
        .map_or_else(|| capitals_of_name(&entry.words, &entry.name), |it| smallvec![it.clone()]);
    let mut signs = Vec::new();
    for description in grammar.entry_descriptions(id).0 {
        unifier.clear();
        if build(unifier, &description).is_err() {
            continue;
        }
        match (stem, spelling_at(grammar, strings, unifier, 0)) {
            (Some(_), _) => spell(grammar, strings, unifier, 0, &spelling),
            (None, own) if own.is_empty() => spell(grammar, strings, unifier, 0, &entry.words),
            (None, own)
                if own
                    .iter()
                    .map(|it| lower_case(&compose(it)))
                    .eq(entry.words.iter().map(|it| lower_case(it))) =>
            {
                spelling = own.into()
            }
            (None, _) => {}
        }
        edit(unifier);
        signs.push(copier.copy(unifier, &[0], &grammar.layout.exact).to_buf());
    }
    distinct_alternatives(&grammar.signature.types, &mut signs, 1, GraphBuf::graph);
    let signs: Arc<[GraphBuf]> = signs.into();
    let lexeme = Arc::new(Lexeme { origin: Origin::Entry(id), signs: signs.clone() });
    (Arc::new(History { step: Step::Entry, spelling, lexeme: Some(lexeme).into() }), signs)
}

/// Where words ignore case the lexicon has them in lower case, but most entries are named after their
/// spelling as it was written: `New_York`, or `May_2`.
fn capitals_of_name(words: &[Text], name: &str) -> Spelling {
    let mut parts = name.split('_');
    let written = |word: &Text| parts.next().filter(|it| lower_case(it) == *word).map(Text::new);
    words.iter().map(written).collect::<Option<_>>().unwrap_or_else(|| words.into())
}

fn apply(
    worker: &mut Worker<'_>,
    strings: &LocalStrings,
    id: RuleId,
    rule: &Rule,
    input: &[GraphBuf],
    spelling: &[Text],
) -> Option<Arc<[GraphBuf]>> {
    let Compiled { speller, settings, .. } = worker.grammar;
    let as_looked_up = |word: &Text| {
        if settings.words_ignore_case { lower_case(&compose(word)).into() } else { word.clone() }
    };
    let words: Option<Spelling> =
        speller.changes_spelling(id.index()).then(|| spelling.iter().map(as_looked_up).collect());
    apply_lexical_rule(worker, strings, rule, input, words.as_deref())
}

/// Makes the forms of entries.
pub struct Inflector<'i, 'g> {
    pub worker: &'i mut Worker<'g>,
    pub strings: &'i LocalStrings,
    pub restriction: &'i Restriction,
    /// By rule.
    pub uses: &'i [&'i [RuleUse]],
    pub budget: &'i mut Budget,
    /// A form that covers this is kept even if no rule can take it, since it may be a whole sentence.
    pub whole: Coverage,
    pub forms: Vec<Form>,
}

struct Stage {
    history: Arc<History>,
    signs: Arc<[GraphBuf]>,
    coverage: Coverage,
    /// Of the signs since the spelling or the coverage last changed.
    fingerprints: SmallVec<[u64; 4]>,
}

impl Inflector<'_, '_> {
    /// Adds all the forms of an entry. Its `signs` may hold more than those of its history do.
    pub fn add(
        &mut self,
        history: &Arc<History>,
        signs: Arc<[GraphBuf]>,
        coverage: Coverage,
    ) -> Result<(), Limit> {
        let grammar = self.worker.grammar;
        if signs.is_empty() {
            return Ok(());
        }
        let fingerprints = smallvec![fingerprint(&signs)];
        let mut stack = vec![Stage { history: history.clone(), signs, coverage, fingerprints }];
        while let Some(stage) = stack.pop() {
            self_feeding_rule(grammar, stage.history.rules().count(), stage.history.rules())?;
            let vector = vector_of(grammar, &stage.signs);
            let (lexical, has_place) = match stage.history.rules().next() {
                Some(rule) => {
                    let row = grammar.fed_by(rule);
                    let has_place = grammar.passing(&row.phrasal, &vector).next().is_some();
                    (grammar.passing(&row.lexical, &vector).collect(), has_place)
                }
                None => {
                    let candidates = grammar.candidates(&stage.signs, &vector);
                    (candidates.lexical, !candidates.phrasal.is_empty())
                }
            };
            for &slot in lexical.iter().rev() {
                self.apply_rule(grammar.filter.slot(slot).0, &stage, &mut stack);
            }
            let mut cost = Cost { edges: 1, bytes: size_of::<History>() };
            if has_place || stage.coverage == self.whole {
                let seed = self.seed(&stage);
                cost.bytes += seed.signs.iter().map(|it| it.graph().bytes().len()).sum::<usize>();
                cost.bytes += size_of::<Form>() + size_of_val(&seed.slots[..]);
                self.forms.push(Form { history: stage.history, seed });
            }
            self.budget.spend(cost)?;
            self.budget.check_time()?;
        }
        self.worker.check()
    }

    fn apply_rule(&mut self, id: RuleId, stage: &Stage, stack: &mut Vec<Stage>) {
        let uses = self.uses[id.index()].iter().filter(|it| it.coverage & stage.coverage == 0);
        for RuleUse { rule, coverage, .. } in uses {
            for spelling in spellings(self.worker.grammar, id, &stage.history) {
                let applied = apply(self.worker, self.strings, id, rule, &stage.signs, &spelling);
                let Some(signs) = applied else { continue };
                let mut fingerprints = stage.fingerprints.clone();
                if *coverage != 0 || spelling != stage.history.spelling {
                    fingerprints.clear();
                }
                // A rule that gives back an earlier word would go round for ever, and add nothing.
                if fingerprints.contains(&fingerprint(&signs)) {
                    continue;
                }
                fingerprints.push(fingerprint(&signs));
                let step = Step::Rule(id, stage.history.clone());
                let history = Arc::new(History { step, spelling, lexeme: OnceLock::new() });
                let coverage = coverage | stage.coverage;
                stack.push(Stage { history, signs, coverage, fingerprints });
            }
        }
    }

    fn seed(&mut self, stage: &Stage) -> Seed {
        let Worker { grammar, unifier, copier, .. } = &mut *self.worker;
        let restricted = |sign: &GraphBuf| {
            unifier.clear();
            unifier.load(sign.graph());
            copier.copy(unifier, &[0], &self.restriction.restrictor).to_buf()
        };
        let mut signs = Vec::from_iter(stage.signs.iter().map(restricted));
        distinct_alternatives(&grammar.signature.types, &mut signs, 1, GraphBuf::graph);
        let (vector, lexical_rule) = (vector_of(grammar, &signs), stage.history.rules().next());
        let slots = match lexical_rule {
            Some(rule) => {
                grammar.passing(self.restriction.fed_by(grammar, rule), &vector).collect()
            }
            None => grammar.candidates(&signs, &vector).phrasal,
        };
        Seed {
            coverage: stage.coverage,
            kind: ItemKind::Complete,
            signs,
            vector,
            slots,
            lexical_rule,
        }
    }
}

/// The spellings that a rule could give a word.
fn spellings(grammar: &Compiled, rule: RuleId, word: &History) -> SmallVec<[Spelling; 1]> {
    let (speller, settings) = (&grammar.speller, &grammar.settings);
    if !speller.changes_spelling(rule.index()) {
        return smallvec![word.spelling.clone()];
    }
    let is_repeat = word.rules().any(|earlier| earlier == rule);
    let affixes = word.rules().filter(|it| speller.changes_spelling(it.index())).count();
    // ACE holds to `ortho-max-rules` only in parsing, but a rule that feeds itself must stop somewhere.
    let is_limited = is_repeat || !settings.generation.inflects_one_way;
    let position = if speller.is_prefix(rule.index()) { 0 } else { word.spelling.len().max(1) - 1 };
    let stem = word.spelling.get(position);
    let Some(stem) = stem.filter(|_| !is_limited || affixes + 1 < settings.ortho_max_rules) else {
        return SmallVec::new();
    };
    // Patterns are in composed letters, but the stem stays as the grammar writes it.
    let composed = compose(stem);
    let forms = speller.forms(rule.index(), &composed, settings.generation.inflects_one_way);
    let forms =
        forms.into_iter().map(|form| as_written(grammar, &form.replacen(&*composed, stem, 1)));
    let with_form = |form: String| {
        let mut spelling = word.spelling.clone();
        spelling[position] = form.into();
        spelling
    };
    forms.filter(|form| !(is_repeat && form == stem)).map(with_form).collect()
}

/// Takes apart the accented letters that the grammar's files never have in one piece.
fn as_written(grammar: &Compiled, form: &str) -> String {
    let is_in_files =
        |letter: char| grammar.sources.files().iter().any(|it| it.text.contains(letter));
    let mut written = String::new();
    for letter in form.chars() {
        let mut parts = String::new();
        decompose_canonical(letter, |part| parts.push(part));
        if parts.chars().count() > 1 && !letter.to_uppercase().chain([letter]).any(is_in_files) {
            written += &parts;
        } else {
            written.push(letter);
        }
    }
    written
}

fn vector_of(grammar: &Compiled, signs: &[GraphBuf]) -> Vector {
    grammar.quick_check.vector(&grammar.signature, signs.iter().map(|sign| (sign.graph(), 0)))
}

fn fingerprint(signs: &[GraphBuf]) -> u64 {
    signs.iter().fold(0, |hash, sign| hash.rotate_left(7) ^ sign.graph().fingerprint())
}
