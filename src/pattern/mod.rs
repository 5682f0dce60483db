//! Perl-flavoured regular expressions, as REPP and token mapping use them.
//!
//! A large grammar has hundreds of patterns and tries most of them on a few short strings, so
//! building automata would cost far more than matching. `fancy-regex` parses a pattern, and the
//! small backtracking program made from that is stored with the grammar, ready to run.
//! `docs/performance.md` has the figures.
//!
//! A pattern's text is compiled into a [`Pattern`], which gives the [`Captures`] of a match.
//! Matching has a limit on its steps, so no pattern can hang.

mod dialect;
mod letters;
mod matcher;
mod program;

use std::ops::Range;

use serde::{Deserialize, Serialize};

use self::matcher::{Matcher, OutOfSteps, UNSET};
use self::program::Program;

/// A regular expression with look-around, back-references and Unicode-aware POSIX classes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Pattern {
    source: Box<str>,
    program: Program,
}

/// Where a pattern and its groups matched. Group zero is the whole match.
#[derive(Clone, Debug)]
pub struct Captures<'t> {
    text: &'t str,
    bounds: Vec<usize>,
}

/// The characters that a text has, if all are ASCII.
#[derive(Clone, Copy)]
pub struct Alphabet(Option<u128>);

impl Alphabet {
    pub fn of(text: &str) -> Self {
        Self(text.is_ascii().then(|| text.bytes().fold(0, |set, byte| set | 1 << byte)))
    }
}

impl Pattern {
    /// The error says what is wrong, and leaves it to the caller to say where.
    pub fn new(source: &str) -> Result<Self, String> {
        let program = Program::compile(&dialect::from_perl(source)?)?;
        Ok(Self { source: source.into(), program })
    }

    /// TDL's `^...$`, whose anchors enclose all its alternatives: `^a|b$` does not match "ab".
    pub fn from_tdl(source: &str) -> Result<Self, String> {
        let body = source.strip_prefix('^').and_then(|rest| rest.strip_suffix('$'));
        let anchored = Self::new(&format!("^(?:{})$", body.unwrap_or(source)))?;
        Ok(Self { source: source.into(), ..anchored })
    }

    pub fn source(&self) -> &str {
        &self.source
    }

    /// The number of capturing groups, without the whole match.
    pub fn group_count(&self) -> usize {
        self.program.groups
    }

    /// False if every match needs a character that a text lacks, as is so for most patterns and texts.
    pub fn may_match(&self, Alphabet(present): Alphabet) -> bool {
        present.is_none_or(|present| self.program.needed.iter().all(|set| set & present != 0))
    }

    /// The leftmost match anywhere in `text`. It is an error if the search takes too many steps.
    pub fn captures<'t>(&self, text: &'t str) -> Result<Option<Captures<'t>>, String> {
        self.captures_in_rest(text, true)
    }

    /// Like [`Self::captures`] on what is left of a longer text: `^` matches only `at_start`.
    pub fn captures_in_rest<'t>(
        &self,
        text: &'t str,
        at_start: bool,
    ) -> Result<Option<Captures<'t>>, String> {
        match Matcher::new(&self.program, text, at_start).search() {
            Ok(bounds) => Ok(bounds.map(|bounds| Captures { text, bounds })),
            Err(OutOfSteps) => Err(format!(
                "the regular expression `{}` takes too many steps on this input",
                self.source
            )),
        }
    }
}

impl<'t> Captures<'t> {
    /// The bytes of a group, if it took part in the match.
    pub fn range(&self, group: usize) -> Option<Range<usize>> {
        let &[start, end] = self.bounds.chunks_exact(2).nth(group)? else { return None };
        (end != UNSET && start <= end).then_some(start..end)
    }

    /// The text of a group, if it took part in the match.
    pub fn get(&self, group: usize) -> Option<&'t str> {
        self.range(group).map(|range| &self.text[range])
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn found<'t>(source: &str, text: &'t str) -> Option<&'t str> {
        let stored = postcard::to_stdvec(&Pattern::new(source).unwrap()).unwrap();
        let pattern: Pattern = postcard::from_bytes(&stored).unwrap();
        pattern.captures(text).unwrap().and_then(|captures| captures.get(0))
    }

    #[test]
    fn classes_are_read_as_in_perl() {
        assert_eq!(found("[][]+", "a[]b"), Some("[]"));
        assert_eq!(found("[^][]+", "[ab]"), Some("ab"));
        assert_eq!(found("[[(]+", "a[(b"), Some("[("));
        assert_eq!(found("[a&&~~b]+", "a&~b"), Some("a&~b"));
        assert_eq!(found(r"[,-\.]+", "a,-.b"), Some(",-."));
        assert_eq!(found(r"[\w-.]+", " a-b. "), Some("a-b."));
        assert_eq!(found(r"[\<\^\\_-]+", r"a<^\_-b"), Some(r"<^\_-"));
        assert_eq!(found(r"[\x41-\x{43}]+", "@ABCD"), Some("ABC"));
    }

    #[test]
    fn named_classes_cover_unicode() {
        assert_eq!(found("[[:upper:]][[:lower:]]+", "1Ærø!"), Some("Ærø"));
        assert_eq!(found("[[:punct:]]+", "a“$€ b"), Some("“$€"));
        assert_eq!(found("[[:^alnum:]]+", "猫1, é"), Some(", "));
        assert_eq!(found(r"[\p{L}\p{N}]+", "-ж2-"), Some("ж2"));
        assert_eq!(found(r"\d+", "٣12"), Some("12"));
        assert_eq!(found("a((?i)é)b", "aÉB aÉb"), Some("aÉb"));
    }

    #[test]
    fn escapes_are_read_as_in_ace() {
        assert_eq!(found(r"\h+", "fa \t\u{2003}\nb"), Some(" \t\u{2003}"));
        assert_eq!(found(r"[\H]+", " fa\u{a0}g b"), Some("fa\u{a0}g"));
        assert_eq!(found(r"\0101[\041]\0608", "A!08"), Some("A!08"));
        assert_eq!(found(r"\Qa.[\E+\Q(", "ab[( a.[[("), Some("a.[[("));
        assert_eq!(found(r"\<a.", "bab <é a1"), Some("a1"));
        assert_eq!(found(r".a\>", "bab ca>"), Some("ca"));
        assert_eq!(found(r"\u\l\v\cI", "aÉé\n\t"), Some("Éé\n\t"));
    }

    #[test]
    fn braces_that_count_nothing_are_text() {
        assert_eq!(found("{{a}b{2}}", "{{a}bb}"), Some("{{a}bb}"));
    }

    #[test]
    fn looks_around_and_refers_back() {
        assert_eq!(found(r"(?<=a|bb)c.(?!x)", "c1 ac2x bbc3"), Some("c3"));
        assert_eq!(found(r"(..) ?\1", "abcd cd"), Some("cd cd"));
        assert_eq!(found(r"\bcat\b.", "cats cat!"), Some("cat!"));
        assert_eq!(found("(?>a+)a", "aaa"), None);
        assert_eq!(found("(<)?a(?(1)>|!)", "<a! <a>"), Some("a!"));
        assert_eq!(found("(a*)*b", "aab"), Some("aab"));
    }

    #[test]
    fn only_what_every_match_needs_rules_a_text_out() {
        let may_match = |source, text| Pattern::new(source).unwrap().may_match(Alphabet::of(text));
        assert!(!may_match("<[a-z]+>", "a > b") && !may_match("a(b|c)é", "abc"));
        assert!(may_match("a(b|c)x?(?!y)", "ab") && may_match("é", "é"));
    }

    #[test]
    fn tdl_anchors_enclose_every_alternative() {
        let pattern = Pattern::from_tdl("^a|(b)$").unwrap();
        assert!(pattern.captures("ab").unwrap().is_none());
        assert_eq!(pattern.captures("b").unwrap().unwrap().get(1), Some("b"));
    }

    #[test]
    fn bad_patterns_are_errors() {
        for source in ["(a", "[a", "[[:vowel:]]", r"(a)\2", "[z-a]", r"\p{Nope}", "(a{999}){999}"] {
            assert!(Pattern::new(source).is_err(), "{source}");
        }
    }

    #[test]
    fn a_repeated_class_is_built_once() {
        assert_eq!(Pattern::new(r"(?i)[,\w]{3333}").unwrap().program.classes.len(), 1);
    }

    #[test]
    fn repeating_next_to_nothing_is_limited_too() {
        let error = Pattern::new("(?:(?:(?:a{0}){9999}){9999}){9999}").unwrap_err();
        assert!(error.contains("too large"), "{error}");
    }

    #[test]
    fn runaway_backtracking_is_an_error() {
        let error = Pattern::new("(a+)+b").unwrap().captures(&"a".repeat(60)).unwrap_err();
        assert!(error.contains("too many steps"));
    }

    fn sources() -> impl Strategy<Value = String> {
        let atom = prop::sample::select(vec!["a", "b", "é", ".", "[ab]", "[^a]"]);
        atom.prop_map(String::from).prop_recursive(3, 12, 2, |inner| {
            let count = prop::sample::select(vec!["*", "+", "?", "*?", "{1,2}", "{2}"]);
            prop_oneof![
                (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("{a}{b}")),
                (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("({a}|{b})")),
                (inner.clone(), count).prop_map(|(a, count)| format!("(.{a}){count}")),
                inner.prop_map(|a| format!("(^{a}|{a}$)")),
            ]
        })
    }

    /// Patterns with look-around, atomic groups and back-references. Group 1 is always set, and no
    /// loop can match the empty string, because engines disagree on those two cases.
    fn fancy_sources() -> impl Strategy<Value = String> {
        use prop::sample::select;
        let behind = (select(vec!["<=", "<!"]), select(vec!["a", "é", "[ab]b", "a|bé", "^."]));
        let atom = prop_oneof![
            3 => select(vec!["a", "b", "é", ".", "[^a]", r"\1", r"\1", "$"]).prop_map(String::from),
            1 => behind.prop_map(|(kind, body)| format!("(?{kind}{body})")),
        ];
        let rest = atom.prop_recursive(3, 12, 2, |inner| {
            prop_oneof![
                (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("{a}{b}")),
                (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("({a}|{b})")),
                (inner.clone(), select(vec!["*", "+", "?", "*?", "{1,2}"]))
                    .prop_map(|(a, count)| format!("(.{a}){count}")),
                (select(vec!["=", "!", ">"]), inner).prop_map(|(kind, a)| format!("(?{kind}{a})")),
            ]
        });
        (select(vec![".", "a+", "[ab]*", "a|ab", ".+?"]), rest.clone(), rest)
            .prop_map(|(first, a, b)| format!("({first}){a}{b}"))
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn agrees_with_the_regex_crate(source in sources(), text in "[abé]{0,8}") {
            let ours = Pattern::new(&source).unwrap().captures(&text).unwrap();
            let theirs = regex::Regex::new(&source).unwrap().captures(&text);
            prop_assert_eq!(ours.is_some(), theirs.is_some());
            for (group, expected) in theirs.iter().flat_map(|all| all.iter().enumerate()) {
                prop_assert_eq!(ours.as_ref().unwrap().range(group), expected.map(|m| m.range()));
            }
        }

        #[test]
        fn looks_around_and_refers_back_as_fancy_regex_does(
            source in fancy_sources(),
            texts in prop::collection::vec("[abé]{0,8}", 16),
        ) {
            let ours = Pattern::new(&source).unwrap();
            let theirs = fancy_regex::Regex::new(&source).unwrap();
            let groups = 0..=ours.group_count();
            for text in &texts {
                let found = ours.captures(text).unwrap();
                prop_assert!(found.is_none() || ours.may_match(Alphabet::of(text)));
                let expected = theirs.captures(text.as_str()).unwrap();
                prop_assert_eq!(
                    found.map(|it| Vec::from_iter(groups.clone().map(|group| it.range(group)))),
                    expected.map(|it| Vec::from_iter(it.iter().map(|group| Some(group?.range())))),
                    "on `{}`", text
                );
            }
        }
    }
}
