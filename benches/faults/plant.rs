//! Writes one constraint that a reading does not satisfy into a definition that the reading uses.

use std::ops::Range;

use gainsay::survey::{Spot, Survey, Token};

use crate::random::Random;

/// The longest path that a planted constraint has.
const MAX_PATH: usize = 6;
/// How many places are drawn in search of one where there is something to contradict.
const DRAWS: usize = 200;

pub struct Fault {
    pub kind: &'static str,
    pub file: usize,
    offset: usize,
    pub text: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Language {
    Gsy,
    Tdl,
    Nltk,
}

/// A value within reach of a spot.
struct Target {
    path: Vec<String>,
    value: usize,
    is_optional: bool,
}

struct Planter<'p> {
    survey: &'p Survey,
    spot: &'p Spot,
    language: Language,
    targets: Vec<Target>,
}

impl Fault {
    /// Draws the kind of constraint; then a node of the tree; then its own definition or one of
    /// its types; then a place in that definition, or a new line; then a path.
    pub fn draw(survey: &Survey, random: &mut Random) -> Option<Self> {
        let language = match survey.files[survey.spots.first()?.file].0.extension()?.to_str()? {
            "gsy" => Language::Gsy,
            "tdl" => Language::Tdl,
            _ => Language::Nltk,
        };
        let kinds: &[&str] = match language {
            Language::Gsy => &[
                "value",
                "equation",
                "negated type",
                "inhibited feature",
                "disagreement",
                "negation",
                "implication",
            ],
            Language::Tdl => &["value", "value", "value", "equation"],
            Language::Nltk => &["value"],
        };
        let kind = *random.pick(kinds)?;
        (0..DRAWS).find_map(|_| {
            let mut spots: Vec<_> = survey.spots.iter().collect();
            random.narrow(&mut spots, |spot| spot.node);
            random.narrow(&mut spots, |spot| spot.is_type);
            random.narrow(&mut spots, |spot| spot.definition.clone());
            random.narrow(&mut spots, |spot| spot.stands_at == Token::Name);
            let spot = *random.pick(&spots)?;
            let planter =
                Planter { survey, spot, language, targets: targets(survey, spot.value, language) };
            let (offset, text) = planter.place(&planter.constraint(kind, random)?, random)?;
            Some(Self { kind, file: spot.file, offset, text })
        })
    }

    pub fn apply(&self, text: &str) -> String {
        [&text[..self.offset], &self.text, &text[self.offset..]].concat()
    }

    /// The line and the columns that the new text has.
    pub fn position(&self, text: &str) -> (usize, Range<usize>) {
        let before = &text[..self.offset];
        let column = 1 + before.rsplit('\n').next().unwrap_or_default().chars().count();
        (1 + before.matches('\n').count(), column..column + self.text.trim_end().chars().count())
    }
}

/// Breadth first, so a shared value is met once by a shortest path, and again by each other arc.
fn targets(survey: &Survey, value: usize, language: Language) -> Vec<Target> {
    let longest = if language == Language::Nltk { 1 } else { MAX_PATH };
    let mut found = vec![Target { path: Vec::new(), value, is_optional: false }];
    let mut seen = std::collections::HashSet::new();
    let mut next = 0;
    while let Some(Target { path, value, .. }) = found.get(next) {
        let features = &survey.values[*value].features;
        let is_open = path.len() < longest && seen.insert(*value);
        let below = features.iter().filter(|(name, ..)| is_open && !name.starts_with('*'));
        let below = below.map(|(name, is_optional, value)| Target {
            path: [&path[..], std::slice::from_ref(name)].concat(),
            value: *value,
            is_optional: *is_optional,
        });
        found.extend(below.collect::<Vec<_>>());
        next += 1;
    }
    found.split_off(1)
}

impl Planter<'_> {
    fn pick(&self, random: &mut Random, wanted: impl Fn(&Target) -> bool) -> Option<&Target> {
        random
            .pick(&self.targets.iter().filter(|target| wanted(target)).collect::<Vec<_>>())
            .copied()
    }

    /// Whether another node of the tree gives the value. To contradict a definition's own words
    /// would only be an error of compilation.
    fn is_foreign(&self, target: &Target) -> bool {
        let value = &self.survey.values[target.value];
        !value.name.is_empty() && value.given_by.iter().any(|&node| node != self.spot.node)
    }

    /// `PATH value`, as the reading has it.
    fn truth(&self, target: &Target) -> String {
        format!("{} {}", target.path.join("."), self.survey.values[target.value].name)
    }

    /// `PATH value`, with a value that the reading cannot have.
    fn falsehood(&self, random: &mut Random) -> Option<String> {
        let rivals = |target: &Target| &self.survey.values[target.value].rivals;
        let target = self.pick(random, |it| self.is_foreign(it) && !rivals(it).is_empty())?;
        Some(format!("{} {}", target.path.join("."), random.pick(rivals(target))?))
    }

    /// The same in NLTK, where the values of a feature are those that the file gives it.
    fn other_atom(&self, random: &mut Random) -> Option<String> {
        let name = |target: &Target| self.survey.values[target.value].name.as_str();
        let target = self.pick(random, |it| self.is_foreign(it) && name(it).starts_with('"'))?;
        let (feature, text) = (&target.path[0], &self.survey.files[self.spot.file].1);
        Some(match name(target).trim_matches('"') {
            "+" => format!("-{feature}"),
            "-" => format!("+{feature}"),
            own => {
                let key = format!("{feature}=");
                let after = text.match_indices(&key).map(|(at, _)| &text[at + key.len()..]);
                let mut atoms: Vec<_> =
                    after.filter_map(|rest| rest.split([',', ']', ' ']).next()).collect();
                atoms.retain(|atom| *atom != own && !atom.is_empty() && !atom.contains(['?', '[']));
                random.narrow(&mut atoms, |atom| *atom);
                format!("{key}{}", atoms.first()?)
            }
        })
    }

    /// A description of the spot's value; in NLTK, one feature of it.
    fn constraint(&self, kind: &str, random: &mut Random) -> Option<String> {
        let value = |target: &Target| &self.survey.values[target.value];
        let is_plain =
            |target: &Target| !value(target).name.is_empty() && value(target).features.is_empty();
        let path = |target: &Target| target.path.join(".");
        Some(match kind {
            "value" if self.language == Language::Nltk => self.other_atom(random)?,
            "value" => format!("[{}]", self.falsehood(random)?),
            "equation" => {
                let left = self.pick(random, |it| self.is_foreign(it))?;
                let right = self.pick(random, |it| value(left).rivals.contains(&value(it).name))?;
                format!("[{} #planted, {} #planted]", path(left), path(right))
            }
            "negated type" => {
                let target = self.pick(random, |it| self.is_foreign(it))?;
                format!("[{} ~{}]", path(target), value(target).name)
            }
            "inhibited feature" => format!("~[{}]", path(self.pick(random, |it| it.is_optional)?)),
            "disagreement" => {
                let is_twin = |a: &Target, b: &Target| a.value == b.value && a.path != b.path;
                let left = self.pick(random, |it| {
                    self.is_foreign(it) && self.targets.iter().any(|other| is_twin(it, other))
                })?;
                format!("[{} != {}]", path(left), path(self.pick(random, |it| is_twin(left, it))?))
            }
            "negation" => {
                let first = self.pick(random, |it| is_plain(it) && self.is_foreign(it))?;
                let second = self.pick(random, |it| is_plain(it) && it.value != first.value)?;
                format!("~[{}, {}]", self.truth(first), self.truth(second))
            }
            _ => format!(
                "([{}] => [{}])",
                self.truth(self.pick(random, is_plain)?),
                self.falsehood(random)?
            ),
        })
    }

    /// Where the constraint goes, and the text to put there.
    fn place(&self, constraint: &str, random: &mut Random) -> Option<(usize, String)> {
        let Spot { offset, stands_at, definition, is_type, .. } = self.spot;
        let (before, after) = self.survey.files[self.spot.file].1.split_at(*offset);
        let line = before.rfind('\n').map_or(0, |end| end + 1);
        let previous = before.trim_end().chars().next_back()?;
        match (stands_at, self.language) {
            (Token::Feature, Language::Nltk) => {
                let start = before.trim_end_matches(['+', '-']);
                start
                    .trim_end()
                    .ends_with(['[', ','])
                    .then(|| (start.len(), format!("{constraint}, ")))
            }
            (_, Language::Nltk) => None,
            (Token::Name, Language::Tdl) if *is_type => {
                Some((line, format!("{definition} :+ {constraint}.\n")))
            }
            (Token::Name, Language::Gsy) if *is_type => Some(match random.below(2) {
                0 => (line, format!("type {definition} :+ {constraint};\n")),
                _ => (line, format!("constraint planted on {definition}: {constraint};\n")),
            }),
            (Token::Name, _) => {
                // At the end of a body that is one conjunction: that of a word, a root or a TDL instance.
                let closing = if self.language == Language::Tdl { ".\n" } else { ";" };
                let end = after.find(closing).filter(|&end| after[..end].contains(":="))?;
                Some((offset + end, format!(" & {constraint}")))
            }
            (Token::Feature, _) if ['[', ','].contains(&previous) => {
                let items = constraint.strip_prefix('[')?.strip_suffix(']')?;
                Some((*offset, format!("{items}, ")))
            }
            (Token::Type, _) if previous != '~' && after.starts_with(char::is_alphanumeric) => {
                Some((*offset, format!("{constraint} & ")))
            }
            _ => None,
        }
    }
}
