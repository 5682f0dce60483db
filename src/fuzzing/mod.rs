//! What the targets in `fuzz/` do with their bytes: one function for each reader. Whatever is read
//! without an error is also compiled and used.

use std::hint::black_box;
use std::io::Cursor;
use std::sync::LazyLock;
use std::time::Duration;

use crate::corpus::compare::{compare, findings_of_profile, findings_of_records};
use crate::corpus::layout::{Corpus, Format, Purpose, Request};
use crate::corpus::meanings::MeaningReader;
use crate::corpus::profile::{ItemColumns, Profile};
use crate::corpus::{Judged, Lines, Unzip};
use crate::explain::read_brackets;
use crate::mrs::Mrs;
use crate::pattern::Pattern;
use crate::source::{Notation, decode_grammar};
use crate::training::{ChosenTrees, Trainer};
use crate::{Generator, Grammar, Input, Options, Parser, syntax};

macro_rules! tdl_files {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../grammars/tdl/", $name)))),*] };
}

const CONFIG: &str = "ace/config.tdl";
const TDL: [(&str, &str); 9] = tdl_files!(
    "ace/config.tdl",
    "english.tdl",
    "types.tdl",
    "lexicon.tdl",
    "inflection.tdl",
    "irregs.tab",
    "labels.tdl",
    "semi.vpm",
    "tokens.rpp"
);
const SENTENCES: [&str; 2] = ["She flew.", "The geese watched a barn owl, 2 times"];

static SMALL_GRAMMAR: LazyLock<Grammar> =
    LazyLock::new(|| load(&TDL).expect("the tests compile this grammar"));

/// A `.gsy` file.
pub fn gsy(bytes: &[u8]) {
    with_text(bytes, Notation::Gsy, |text| {
        if let Some(grammar) = load(&[("g.gsy", text)]) {
            parse_some(&grammar);
            explain_one(&grammar);
        }
    });
}

/// A line of `gainsay eval`, with free names and in a grammar.
pub fn query(bytes: &[u8]) {
    let line = String::from_utf8_lossy(bytes);
    for grammar in [None, Some(&*SMALL_GRAMMAR.compiled)] {
        black_box(crate::query::answer(grammar, &line));
    }
}

/// An NLTK grammar of any kind, whose conversion must compile if it does itself.
pub fn nltk(bytes: &[u8]) {
    with_text(bytes, Notation::Nltk, |text| {
        for name in ["g.fcfg", "g.cfg"] {
            let Some(grammar) = load(&[(name, text)]) else { continue };
            parse_some(&grammar);
            explain_one(&grammar);
            let (mut sources, mut diagnostics) = Default::default();
            let definitions =
                syntax::load_embedded(&[(name, text)], &mut sources, &mut diagnostics);
            let converted = syntax::to_gsy(&definitions, &sources);
            if let Err(error) = Grammar::from_text("converted.gsy", &converted) {
                assert!(error.to_string().contains("at most"), "{error}");
            }
        }
    });
}

/// TDL definitions, as types, as entries and as lexical rules.
pub fn tdl(bytes: &[u8]) {
    for file in ["types.tdl", "lexicon.tdl", "inflection.tdl"] {
        in_place_of(file, bytes, Notation::Tdl);
    }
}

/// A text in an editor, in each format, with the cursor in its middle.
pub fn draft(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let before = &text[..text.floor_char_boundary(text.len() / 2)];
    for (top, file) in [("g.gsy", "g.gsy"), ("g.fcfg", "g.fcfg"), (CONFIG, "types.tdl")] {
        let others = TDL.into_iter().filter(|(name, _)| *name != file);
        let path = |name: &str| format!("/unsaved/{name}");
        let files = others.chain([(file, &*text)]).map(|(name, text)| (path(name), text));
        let draft = crate::Loader::new().draft(path(top), files);
        let (outline, review) = (draft.outline().clone(), draft.review());
        black_box((review.lint().len(), outline.complete(path(file), before, Some(&review))));
        for definition in outline.definitions_in(path(file)) {
            let described = review.describe(definition.symbol(), crate::View::new()).count();
            black_box((definition.name(), definition.whole(), described));
        }
    }
}

/// ACE's configuration file.
pub fn config(bytes: &[u8]) {
    in_place_of(CONFIG, bytes, Notation::Tdl);
}

/// A table of irregular forms.
pub fn irregulars(bytes: &[u8]) {
    in_place_of("irregs.tab", bytes, Notation::Tdl);
}

/// A REPP preprocessor.
pub fn repp(bytes: &[u8]) {
    in_place_of("tokens.rpp", bytes, Notation::Repp);
}

/// A variable property mapping.
pub fn vpm(bytes: &[u8]) {
    in_place_of("semi.vpm", bytes, Notation::Tdl);
}

/// A ranking model.
pub fn mem(bytes: &[u8]) {
    as_setting("maxent-model", bytes);
}

/// A part-of-speech tagger's model.
pub fn tagger(bytes: &[u8]) {
    as_setting("english-pos-tagger := enabled. post-model-path", bytes);
}

/// A semantic interface.
pub fn sem_i(bytes: &[u8]) {
    as_setting("semantic-interface-2016", bytes);
}

/// A corpus, plain or compressed, in each layout. Its lines are also read as bracketings.
pub fn corpus(bytes: &[u8]) {
    for encoding in [None, Some(encoding_rs::SHIFT_JIS), Some(encoding_rs::UTF_16BE)] {
        let lines = Lines::new(Unzip::new(Cursor::new(bytes.to_vec())), encoding);
        for line in lines.map_while(Result::ok).take(4).flatten() {
            black_box((read_brackets(&line.text).is_ok(), Judged::read(line)));
        }
    }
    for purpose in [Purpose::Records, Purpose::Profile, Purpose::Judgments] {
        for format in [None, Some(Format::Csv), Some(Format::Tsv), Some(Format::Matrix)] {
            let mut corpus = Corpus::new(Lines::new(bytes, None));
            corpus.set_request(Some(Request { purpose, format, ..Request::default() }));
            corpus.map_while(Result::ok).flatten().for_each(|it| _ = black_box(Judged::read(it)));
        }
    }
}

/// A stored run: a file of records, or a profile's four files with `%` between them.
pub fn run(bytes: &[u8]) {
    static FOLDER: LazyLock<tempfile::TempDir> =
        LazyLock::new(|| tempfile::tempdir().expect("a folder for the profile"));
    if let Ok(comparison) = compare([bytes, bytes].map(findings_of_records)) {
        assert!(comparison.differences.is_empty());
    }
    let files = Vec::from_iter(bytes.split(|&byte| byte == b'%'));
    let [_, items, _, _] = files[..] else { return };
    for (name, file) in ["relations", "item", "parse", "result"].into_iter().zip(files) {
        std::fs::write(FOLDER.path().join(name), file).expect("room for the profile");
    }
    let Ok(profile) = Profile::open(FOLDER.path()) else { return };
    black_box(findings_of_profile(&profile).is_ok());
    let Ok(columns) = ItemColumns::of(&profile) else { return };
    for row in Lines::new(items, None).map_while(Result::ok).flatten() {
        black_box(Judged::read(columns.sentence(row)));
    }
}

/// A treebank as text, which is then trained on.
pub fn treebank(bytes: &[u8]) {
    static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
        let text = "S -> S S | S 'and' S | N\nN -> 'a' | 'a' 'a' | '\"'";
        Grammar::from_text("fuzz.cfg", text).expect("a sound grammar")
    });
    let file = tempfile::NamedTempFile::new().expect("a file for the treebank");
    std::fs::write(&file, bytes).expect("room for the treebank");
    black_box(ChosenTrees::kind_of(&file));
    if let Ok(trees) = ChosenTrees::open([&file], None) {
        black_box(Trainer::new(&parser(&GRAMMAR)).train(&trees).model().is_some());
    }
}

/// A derivation, as `why --as-in` takes it from a stored run.
pub fn derivation(bytes: &[u8]) {
    static PARSER: LazyLock<Parser<'static>> = LazyLock::new(|| {
        let text = "S -> N[NUM=?n] V[NUM=?n] | S 'and' S\nV[NUM=pl] ->\nN[NUM=sg] -> 'kim'\nV[NUM=sg] -> 'naps'";
        Parser::new(&Grammar::from_text("fuzz.fcfg", text).expect("a sound grammar"))
    });
    let why = PARSER.why_as_in(&"kim naps".into(), &String::from_utf8_lossy(bytes));
    black_box(why.map(|why| why.to_string()).is_ok());
}

/// A regular expression, and after the first line the text to match it against.
pub fn pattern(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let (source, subject) = text.split_once('\n').unwrap_or((&text, ""));
    for pattern in [Pattern::new(source), Pattern::from_tdl(source)].into_iter().flatten() {
        if let Ok(Some(captures)) = pattern.captures(subject) {
            (0..=pattern.group_count()).for_each(|group| _ = black_box(captures.get(group)));
        }
    }
}

/// A stream of MRSs. Each that is read is written out and read again, and generated from.
pub fn mrs(bytes: &[u8]) {
    static GENERATOR: LazyLock<Generator> = LazyLock::new(|| {
        let options = Options { max_edges: 2_000, ..Options::default() };
        Generator::with_options(&SMALL_GRAMMAR, options)
    });
    let mut reader = MeaningReader::default();
    let lines = Lines::new(Cursor::new(bytes), None).map_while(Result::ok);
    let mut inputs = Vec::from_iter(lines.flat_map(|lines| reader.read(lines)));
    inputs.extend(reader.finish());
    for (input, text) in inputs.iter().flat_map(|it| it.texts.iter().map(move |text| (it, text))) {
        match text.parse::<Mrs>() {
            Ok(mrs) => _ = black_box((mrs.to_string().parse::<Mrs>(), GENERATOR.generate(&mrs))),
            Err(error) => _ = black_box(input.locate(&error)),
        }
    }
}

/// A lattice of YY tokens.
pub fn yy(bytes: &[u8]) {
    if let Ok(parse) =
        parser(&SMALL_GRAMMAR).parse_input(&Input::yy(String::from_utf8_lossy(bytes)))
    {
        parse.readings().for_each(|reading| _ = black_box(reading.derivation()));
    }
}

fn with_text(bytes: &[u8], notation: Notation, read: impl FnOnce(&str)) {
    if let Ok(decoded) = decode_grammar(bytes, None, notation) {
        read(&decoded.text);
    }
}

fn in_place_of(file: &str, bytes: &[u8], notation: Notation) {
    with_text(bytes, notation, |text| {
        exercise(&TDL.map(|(name, own)| (name, if name == file { text } else { own })));
    });
}

fn as_setting(setting: &str, bytes: &[u8]) {
    let config = format!("{}{setting} := \"resource\".", TDL[0].1);
    with_text(bytes, Notation::Tdl, |text| {
        exercise(&[&[(CONFIG, &*config), ("ace/resource", text)], &TDL[1..]].concat());
    });
}

fn load(files: &[(&str, &str)]) -> Option<Grammar> {
    Grammar::read(|sources, diagnostics| syntax::load_embedded(files, sources, diagnostics))
        .map_err(|error| black_box(error.to_string()))
        .ok()
}

fn exercise(files: &[(&str, &str)]) {
    load(files).iter().for_each(parse_some);
}

fn parser(grammar: &Grammar) -> Parser<'_> {
    let timeout = Duration::from_secs(1);
    let options = Options { max_results: 2, max_edges: 2_000, timeout, ..Options::default() };
    Parser::with_options(grammar, options)
}

fn parse_some(grammar: &Grammar) {
    black_box((grammar.warnings(), crate::lint::lint(&grammar.compiled)));
    let (parser, words) =
        (parser(grammar), Vec::from_iter(grammar.compiled.lexicon.words().take(3)));
    let own = (1..=words.len()).map(|count| words[..count].join(" "));
    for sentence in own.chain(SENTENCES.map(String::from)) {
        let parse = parser.parse(&sentence);
        for reading in parse.readings() {
            black_box((reading.derivation(), reading.mrs(), reading.term()));
        }
    }
}

fn explain_one(grammar: &Grammar) {
    let words = Vec::from_iter(grammar.compiled.lexicon.words().take(3));
    black_box(parser(grammar).why(&words.join(" ")).to_string());
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A target whose grammar did not load would fuzz nothing but the first error.
    #[test]
    fn the_grammar_that_the_targets_vary_parses_their_sentence() {
        assert_eq!(parser(&SMALL_GRAMMAR).parse(SENTENCES[0]).count(), Some(1));
    }
}
