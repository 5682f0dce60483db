//! Maximum-entropy models, read from `.mem` files, written to them, and applied as ACE applies them.
//!
//! A derivation's score is the sum of [`Model::score`] over all its nodes, with no normalisation:
//!
//! - A rule's node, whether phrasal or lexical, stands for the rule's name. Its daughters stand for
//!   what their own nodes stand for.
//! - A lexical entry stands for its lexical type, never for its own name. That is the meet of the
//!   types that its definition conjoins, not just the first of them. Its one daughter is
//!   [`Model::surface`] of its tokens' forms, as token mapping leaves them: still inflected, and
//!   not lowered for look-up. An entry whose definition names no type stands for its
//!   [class](Compiled::class_of).
//! - A word that a rule names among its daughters stands for its [`Model::surface`].
//! - A node's ancestors are the rules above it, nearest first, and then [`Model::root`]. So the top
//!   node has that one ancestor. The root condition that accepts the derivation is not a node.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::fmt::Write;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::{Compiled, EntryId};
use crate::source::{Diagnostic, Diagnostics, Sources, Span, Text};

/// What the model's file puts above the top of a derivation.
pub const ROOT: &str = "^";
/// ACE tells local trees apart by their first two daughters.
const DAUGHTERS: usize = 2;
/// ACE looks at no more ancestors than this, [`ROOT`] included.
pub const MAX_ANCESTORS: usize = 3;
/// ACE has 512 bytes for all the names of a feature.
const MAX_NAME_BYTES: usize = 80;

/// A rule, lexical type or surface form, as one model numbers them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Symbol(u32);

impl Symbol {
    /// Every name that the model lacks.
    pub const UNKNOWN: Self = Self(0);
    /// Fills the place of a missing daughter.
    const ABSENT: Self = Self(1);
    const FIRST_NAME: usize = 2;
}

/// The features form a trie over mother, two daughters and then ancestors. It is laid out breadth
/// first in one array, so that loading a large model builds no table.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Model {
    /// Sorted.
    names: Vec<Text>,
    nodes: Vec<TrieNode>,
    grandparent_depth: usize,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct TrieNode {
    symbol: Symbol,
    /// The children are in order of symbol, and end where those of the next node start.
    first_child: u32,
    weight: f32,
}

/// One line of a model.
pub struct ModelFeature<'a> {
    /// The mother, two daughters (`None` if absent), then the ancestors, nearest first.
    pub key: SmallVec<[Option<&'a str>; 6]>,
    pub weight: f32,
}

impl Model {
    /// `None` after an error.
    pub fn read(text: Span, sources: &Sources, diagnostics: &mut Diagnostics) -> Option<Self> {
        let mut features = Vec::new();
        let mut unused = Vec::new();
        for (line, span) in sources.lines(text) {
            match line.trim_start().starts_with('(').then(|| ModelFeature::parse(line)) {
                Some(Ok(Some(feature))) => features.push(feature),
                Some(Ok(None)) => unused.push(span),
                Some(Err(message)) => {
                    diagnostics.push(Diagnostic::error(span, message));
                    return None;
                }
                None => {}
            }
        }
        if let Some(&first) = unused.first() {
            let message = format!(
                "only features of local trees with up to two daughters are supported; {} like this \
                 one are ignored",
                unused.len()
            );
            diagnostics.push(Diagnostic::warning(first, message));
        } else if features.is_empty() {
            let start = Span { end: text.start, ..text };
            diagnostics.push(Diagnostic::warning(start, "this ranking model has no features"));
        }
        Some(Self::from_features(&features))
    }

    /// Of two features with one key, the later counts.
    pub fn from_features(features: &[ModelFeature]) -> Self {
        let all_names = features.iter().flat_map(|it| it.key.iter().flatten().copied());
        let mut symbols = FxHashMap::default();
        all_names.for_each(|name| _ = symbols.insert(name, Symbol::UNKNOWN));
        let mut names = Vec::from_iter(symbols.keys().copied());
        names.sort_unstable();
        symbols.extend(names.iter().copied().zip((Symbol::FIRST_NAME as u32..).map(Symbol)));
        let longest_key = features.iter().map(|feature| feature.key.len()).max().unwrap_or(0);
        let mut model = Self {
            names: names.into_iter().map(Text::new).collect(),
            nodes: Vec::new(),
            grandparent_depth: longest_key.saturating_sub(1 + DAUGHTERS),
        };
        let symbol = |name: &Option<&str>| name.map_or(Symbol::ABSENT, |name| symbols[name]);
        let mut weights: Vec<(SmallVec<[Symbol; 6]>, f32)> = features
            .iter()
            .rev()
            .map(|it| (it.key.iter().map(symbol).collect(), it.weight))
            .collect();
        weights.sort_by(|a, b| a.0.cmp(&b.0));
        weights.dedup_by(|a, b| a.0 == b.0);
        let mut pending = VecDeque::from([(Symbol::ABSENT, 0, weights.as_slice())]);
        while let Some((symbol, depth, below)) = pending.pop_front() {
            let (weight, below) = match below {
                [(key, weight), longer @ ..] if key.len() == depth => (*weight, longer),
                _ => (0.0, below),
            };
            let first_child = (model.nodes.len() + 1 + pending.len()) as u32;
            model.nodes.push(TrieNode { symbol, first_child, weight });
            let children = below.chunk_by(|a, b| a.0[depth] == b.0[depth]);
            pending.extend(children.map(|child| (child[0].0[depth], depth + 1, child)));
        }
        model
    }

    /// The symbol of a rule or a lexical type.
    pub fn symbol(&self, name: &str) -> Symbol {
        self.symbol_as_written(&plain_name(name))
    }

    /// The symbol of a name as the model's file spells it.
    pub fn symbol_as_written(&self, name: &str) -> Symbol {
        let index = self.names.binary_search_by(|known| known.as_str().cmp(name));
        index.map_or(Symbol::UNKNOWN, |index| Symbol((Symbol::FIRST_NAME + index) as u32))
    }

    /// The symbol of a lexical entry's token forms, joined by single spaces.
    pub fn surface(&self, forms: &str) -> Symbol {
        self.symbol_as_written(&surface_name(forms))
    }

    /// The symbol of an entry: that of its class, or if the model lacks that, of its lexical type.
    pub fn entry(&self, grammar: &Compiled, entry: EntryId) -> Symbol {
        match self.symbol(grammar.class_of(entry)) {
            Symbol::UNKNOWN => {
                self.symbol(grammar.signature.types.name(grammar.lexicon[entry].lexical_type))
            }
            known => known,
        }
    }

    /// The ancestor of a derivation's top node.
    pub fn root(&self) -> Symbol {
        self.symbol(ROOT)
    }

    /// How many of a node's ancestors can bear on its score, [`Self::root`] included.
    pub fn grandparent_depth(&self) -> usize {
        self.grandparent_depth
    }

    /// The weight of a local tree, plus its weights under its nearest one, two or more `ancestors`.
    pub fn score(&self, ancestors: &[Symbol], mother: Symbol, daughters: &[Symbol]) -> f64 {
        let daughters =
            daughters.iter().copied().chain([Symbol::ABSENT; DAUGHTERS]).take(DAUGHTERS);
        let key = [mother].into_iter().chain(daughters).chain(ancestors.iter().copied());
        let weights = key.scan(0, |node, symbol| {
            *node = self.child(*node, symbol)?;
            Some(f64::from(self.nodes[*node].weight))
        });
        // `sum` would make a negative zero of no weights.
        weights.fold(0.0, |total, weight| total + weight)
    }

    fn child(&self, node: usize, symbol: Symbol) -> Option<usize> {
        let first = self.nodes[node].first_child as usize;
        let end = self.nodes.get(node + 1).map_or(first, |next| next.first_child as usize);
        Some(first + self.nodes[first..end].binary_search_by_key(&symbol, |it| it.symbol).ok()?)
    }
}

impl<'a> ModelFeature<'a> {
    /// Reads `(7) [1 (2) ^ parent mother left right] 0.5 ...`, where 1 is the template and 2 the
    /// number of ancestors. `None` is a feature of a kind that is not used.
    fn parse(line: &'a str) -> Result<Option<Self>, &'static str> {
        let (_, mut rest) = line.split_once('[').ok_or("expected `[` and a feature")?;
        let mut words = Vec::new();
        let after = loop {
            rest = rest.trim_start();
            match rest.strip_prefix(']') {
                Some(after) => break after,
                None => words.push(take_word(&mut rest).ok_or("this feature is never closed")?),
            }
        };
        let weight = after.split_whitespace().next().and_then(|weight| weight.parse::<f32>().ok());
        let weight = weight.filter(|it| it.is_finite()).ok_or("expected a weight after `]`")?;
        // The second template is a part of a local tree, which ACE takes for a whole one.
        let ["1" | "2", count, names @ ..] = words.as_slice() else { return Ok(None) };
        let count = count.trim_matches(['(', ')']).parse();
        let count = count.map_err(|_| "expected the number of ancestors, such as `(0)`")?;
        let Some((ancestors, tree @ [_, _, ..])) = names.split_at_checked(count) else {
            return Err("expected a mother and a daughter after the ancestors");
        };
        let key = (0..=DAUGHTERS).map(|index| tree.get(index).copied());
        let key = key.chain(ancestors.iter().rev().copied().map(Some)).collect();
        Ok((tree.len() <= 1 + DAUGHTERS).then_some(Self { key, weight }))
    }
}

impl Compiled {
    /// The model that orders the readings of a sentence.
    pub fn model_of_readings(&self) -> Option<&Model> {
        self.model.as_ref().or(self.parse_selection_model.as_ref())
    }

    /// What a model knows an entry by: its lexical type, or if its definition names none, a name
    /// that all the words with such a definition share.
    pub fn class_of(&self, entry: EntryId) -> &Text {
        let entry = &self.lexicon[entry];
        if entry.class.is_empty() {
            self.signature.types.name(entry.lexical_type)
        } else {
            &entry.class
        }
    }
}

/// The format has no way to quote a name, so `_` replaces whatever would end it.
pub fn plain_name(name: &str) -> Cow<'_, str> {
    let is_special = |letter: char| letter.is_whitespace() || letter == ']' || letter == '"';
    if name.contains(is_special) { name.replace(is_special, "_").into() } else { name.into() }
}

pub fn surface_name(forms: &str) -> String {
    format!("\"{forms}\"")
}

/// Whether a plain name or a surface name can be written so that ACE and [`Model::read`] find it
/// again. ACE knows no escapes in a form, and gives up on a model with an unpaired quote.
pub fn is_writable(name: &str) -> bool {
    let inner = name.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(name);
    (1..=MAX_NAME_BYTES).contains(&inner.len())
        && !inner.ends_with('\\')
        && !inner.contains(|letter: char| letter == '"' || letter.is_control())
}

/// The text of a `.mem` file. ACE wants the two groups of numbers after each weight, in which
/// \[incr tsdb()\] keeps counts, and reads nothing from them.
pub fn write_model(features: &[ModelFeature<'_>], sentences: usize) -> String {
    let ancestors = |feature: &ModelFeature<'_>| feature.key.len() - 1 - DAUGHTERS;
    let mut text = format!(
        ":begin :model {sentences}.\n*feature-grandparenting* := {}.\n\
         *feature-use-preterminal-types-p* := yes.\n:begin :features {}.\n",
        features.iter().map(ancestors).max().unwrap_or(0),
        features.len()
    );
    for (number, feature) in features.iter().enumerate() {
        let (tree, above) = feature.key.split_at(1 + DAUGHTERS);
        let _ = write!(text, "({number}) [1 ({})", above.len());
        for name in above.iter().rev().chain(tree).flatten() {
            text.extend([" ", name]);
        }
        let _ = writeln!(text, "] {} {{0 0 0 0}} [0 0]", feature.weight);
    }
    text + ":end :features.\n:end :model.\n"
}

/// Takes a name, or a surface form with its quotes.
fn take_word<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let (mut quoted, mut escaped) = (false, false);
    let end = rest.find(|letter: char| {
        let is_plain = !std::mem::take(&mut escaped);
        escaped = is_plain && letter == '\\';
        quoted ^= is_plain && letter == '"';
        is_plain && !quoted && (letter == ']' || letter.is_whitespace())
    })?;
    let word;
    (word, *rest) = rest.split_at(end);
    Some(word)
}

#[cfg(test)]
mod tests {
    use super::*;

    const MODEL: &str = r#":begin :features 7.
(0) [1 (0) clause noun verb] 1.0 {0 0 0 0} [0 0]
(1) [1 (1) ^ clause noun verb] 2 {0 0 0 0} [0 0]
(2) [1 (2) ^ embed clause noun verb] 4.0e0
(3) [1 (0) clause noun] -8.0
(4) [1 (1) clause noun "ad ] hoc"] 16.0
(5) [10 (2) "a" "b" noun] 32.0
:end :features.
"#;

    fn read(text: &str) -> (Option<Model>, Vec<(usize, bool)>) {
        let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
        let span = sources.add("test.mem".into(), text.into()).span(0..text.len());
        let model = Model::read(span, &sources, &mut diagnostics);
        let file = &sources.files()[0];
        (model, diagnostics.iter().map(|it| (file.line(it.span), it.is_error)).collect())
    }

    #[test]
    fn adds_the_weights_under_each_run_of_ancestors() {
        let model = read(MODEL).0.unwrap();
        let [clause, noun, verb, embed, other] =
            ["clause", "noun", "verb", "embed", "other"].map(|name| model.symbol(name));
        assert_eq!((other, model.grandparent_depth()), (Symbol::UNKNOWN, 2));
        assert_eq!(model.score(&[], clause, &[noun, verb]), 1.0);
        assert_eq!(model.score(&[model.root()], clause, &[noun, verb]), 3.0);
        assert_eq!(model.score(&[embed, model.root()], clause, &[noun, verb]), 5.0);
        assert_eq!(model.score(&[embed, embed], clause, &[noun, verb]), 1.0);
        assert_eq!(model.score(&[verb], clause, &[noun]), -8.0);
        assert_eq!(model.score(&[], clause, &[noun, other]), 0.0);
        assert_eq!(model.score(&[clause], noun, &[model.surface("ad ] hoc")]), 16.0);
    }

    #[test]
    fn warns_of_what_it_does_not_use() {
        assert_eq!(read(MODEL).1, [(7, false)]);
        let (empty, diagnostics) = read("no model");
        assert_eq!(diagnostics, [(1, false)]);
        assert_eq!(empty.unwrap().score(&[], Symbol::UNKNOWN, &[]), 0.0);
    }

    #[test]
    fn faults_are_located() {
        for line in ["1", "[1 (0) a \"b] 1", "[1 (0) a b] NaN", "[1 (9) a b] 1", "[1 x a b] 1"] {
            let (model, diagnostics) = read(&format!("\n(0) {line}"));
            assert_eq!((model.is_none(), diagnostics), (true, vec![(2, true)]), "{line}");
        }
    }
}
