//! Lists every derivation, each with its whole tree's structure.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::lattice::Lattice;
use super::model::Model;
use super::syntax::{Atom, Horn, Path};
use super::tableau::TooLarge;

/// A rule with one daughter that covers words goes up this list, so no rule feeds itself. Only the
/// first can be empty.
pub const CATEGORIES: [&str; 3] = ["gap", "x", "y"];
pub const HEAD_FEATURES: [&str; 3] = ["P", "Q", "R"];
const MAX_ATTEMPTS: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Daughter {
    Category(usize),
    Literal(&'static str),
}

/// A rule, or a word: an entry with one literal.
#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    pub is_word: bool,
    pub category: usize,
    pub daughters: Vec<Daughter>,
    /// The root of its head daughter.
    pub head: Option<usize>,
    pub common: Horn,
    /// A root, and two descriptions of it of which one must hold.
    pub choice: Option<(usize, [Horn; 2])>,
}

impl Rule {
    pub fn alternatives<'l>(&self, lattice: &'l Lattice) -> Vec<Model<'l>> {
        let horns = match &self.choice {
            Some((_, ways)) => ways.iter().map(|way| self.common.and(way)).collect(),
            None => vec![self.common.clone()],
        };
        let start = Model::new(lattice, self.daughters.len() + 1);
        let built = horns.iter().filter_map(|horn| start.clone().with(horn));
        built.map(|model| self.head.into_iter().fold(model, share_head)).collect()
    }

    pub fn text(&self) -> String {
        let part = |root: usize| {
            let all = self
                .common
                .facts
                .iter()
                .chain(self.common.clauses.iter().flat_map(|it| it.atoms()));
            let tagged = all.filter_map(|atom| match atom {
                Atom::Same(left, right) if left.0 != root && right.0 == root => Some(right),
                _ => None,
            });
            let mut text = self.common.part(root).to_string();
            text.extend(tagged.map(|path| format!(" & [{path} {}]", path.tag())));
            let choice = self.choice.iter().filter(|(at, _)| *at == root);
            text.extend(choice.map(|(_, [first, second])| format!(" & ({first} | {second})")));
            text
        };
        let daughter = |(daughter, root): (&Daughter, usize)| match daughter {
            Daughter::Literal(word) => format!("{word:?}"),
            _ => format!("{}{}", if self.head == Some(root) { "^" } else { "" }, part(root)),
        };
        let daughters =
            Vec::from_iter(self.daughters.iter().zip(1..).map(daughter)).join(",\n    ");
        match self.is_word {
            true => format!("word {} {daughters} := {};\n", self.name, part(0)),
            false => format!("rule {}: {} ->\n    {daughters};\n", self.name, part(0)),
        }
    }
}

/// The Head Feature Convention, for a head whose features are all atomic.
fn share_head(rule: Model<'_>, head: usize) -> Model<'_> {
    let link = |below: &[&str]| {
        let features: Vec<String> = ["HEAD"].iter().chain(below).map(|&it| it.into()).collect();
        Atom::Same(Path(0, features.clone()), Path(head, features))
    };
    let sharing = |set: usize| {
        let chosen = HEAD_FEATURES.iter().enumerate().filter(|(bit, _)| set >> bit & 1 == 1);
        let facts = chosen.map(|(_, feature)| link(&[feature])).collect();
        rule.clone().with(&Horn { facts, clauses: Vec::new() })
    };
    rule.clone().with_fact(&link(&[])).unwrap_or_else(|| {
        let failing: Vec<usize> = (0..8).filter(|&set| sharing(set).is_none()).collect();
        let is_minimal = |&&set: &&usize| !failing.iter().any(|&it| it != set && it & set == it);
        sharing(!failing.iter().filter(is_minimal).fold(0, |all, set| all | set)).unwrap()
    })
}

/// A derivation, or the start of one, with each way of choosing among its alternatives.
type Item<'l> = (String, Vec<Model<'l>>);

pub struct Chart<'l> {
    rules: Vec<(&'l Rule, Vec<Model<'l>>)>,
    words: &'l [&'l str],
    known: BTreeMap<[usize; 3], Rc<Vec<Item<'l>>>>,
    attempts: usize,
}

impl<'l> Chart<'l> {
    pub fn new(lattice: &'l Lattice, rules: &'l [Rule], words: &'l [&'l str]) -> Self {
        let rules = rules.iter().map(|rule| (rule, rule.alternatives(lattice))).collect();
        Self { rules, words, known: BTreeMap::new(), attempts: 0 }
    }

    /// Sorted, and each as `(name start end daughters)`.
    pub fn readings(&mut self, root: &Horn) -> Result<Vec<String>, TooLarge> {
        let mut readings = Vec::new();
        for category in 0..CATEGORIES.len() {
            for (tree, signs) in self.items(category, 0, self.words.len())?.iter() {
                if signs.iter().any(|sign| sign.clone().with(root).is_some()) {
                    readings.push(tree.clone());
                }
            }
        }
        readings.sort();
        Ok(readings)
    }

    fn items(
        &mut self,
        category: usize,
        start: usize,
        end: usize,
    ) -> Result<Rc<Vec<Item<'l>>>, TooLarge> {
        if let Some(known) = self.known.get(&[category, start, end]) {
            return Ok(known.clone());
        }
        let mut items = Vec::new();
        for (rule, signs) in self.rules.clone().into_iter().filter(|it| it.0.category == category) {
            let partial = (format!("({} {start} {end}", rule.name), signs);
            self.extend(&rule.daughters, 1, partial, [start, end], &mut items)?;
        }
        Ok(self.known.entry([category, start, end]).or_insert(Rc::new(items)).clone())
    }

    fn extend(
        &mut self,
        daughters: &[Daughter],
        root: usize,
        (tree, signs): Item<'l>,
        [start, end]: [usize; 2],
        items: &mut Vec<Item<'l>>,
    ) -> Result<(), TooLarge> {
        let Some((daughter, rest)) = daughters.split_first() else {
            items.extend((start == end).then(|| (tree + ")", signs)));
            return Ok(());
        };
        let width = |it: &Daughter| usize::from(*it != Daughter::Category(0));
        let needed: usize = rest.iter().map(width).sum();
        for middle in (start + width(daughter)..=end).filter(|middle| middle + needed <= end) {
            let found = match *daughter {
                Daughter::Literal(word) if self.words[start..middle] == [word] => {
                    vec![(format!("{tree} ({word:?})"), signs.clone())]
                }
                Daughter::Literal(_) => Vec::new(),
                Daughter::Category(category) => {
                    let mut found = Vec::new();
                    for (below, others) in self.items(category, start, middle)?.iter() {
                        self.attempts += signs.len() * others.len();
                        if self.attempts > MAX_ATTEMPTS {
                            return Err(TooLarge);
                        }
                        let pairs = signs.iter().flat_map(|a| others.iter().map(move |b| (a, b)));
                        let fitting = pairs.filter_map(|(a, b)| a.clone().with_sign(root, b));
                        found.push((format!("{tree} {below}"), fitting.collect()));
                    }
                    found
                }
            };
            for item in found.into_iter().filter(|(_, signs)| !signs.is_empty()) {
                self.extend(rest, root + 1, item, [middle, end], items)?;
            }
        }
        Ok(())
    }
}
