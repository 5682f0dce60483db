//! Finding the grammar that a file belongs to.

use std::os::unix::fs::symlink;

use serde_json::{Value, json};

use super::editor::Editor;
use super::{GSY, copy_of};
use crate::support::Scratch;

/// Two configurations that share `words.tdl`, and define its type in different files.
fn two_grammars() -> Scratch {
    let top = |types| {
        format!(":begin :type. :include \"{types}\". :include \"shared/words\". :end :type.")
    };
    Scratch::with(&[
        ("ace/config.tdl", "grammar-top := \"../usual.tdl\"."),
        ("ace/another.tdl", "grammar-top := \"../other.tdl\"."),
        ("usual.tdl", &top("a")),
        ("other.tdl", &top("b")),
        ("a.tdl", "word := *top*."),
        ("b.tdl", "word := *top*. extra := word."),
        ("shared/words.tdl", "noun := word."),
    ])
}

#[test]
fn the_usual_configuration_comes_first_unless_another_is_named() {
    let words = "shared/words.tdl";
    let mut editor = Editor::with_file(two_grammars(), words);
    assert_eq!(editor.places("definition", words, "@word."), ["a.tdl:1:word"]);
    let settings = json!({"settings": {"gainsay": {"grammars": ["ace/another.tdl"]}}});
    editor.notify("workspace/didChangeConfiguration", settings);
    assert_eq!(editor.places("definition", words, "@word."), ["b.tdl:1:word"]);

    let mut editor = Editor::start(two_grammars(), &["-g", "ace/another.tdl"]);
    editor.open(words);
    assert_eq!(editor.places("definition", words, "@word."), ["b.tdl:1:word"]);
}

#[test]
fn a_configuration_is_taken_only_if_it_has_the_file() {
    let mut editor = Editor::with_file(two_grammars(), "b.tdl");
    let references = editor.places("references", "b.tdl", "@word");
    assert_eq!(references, ["b.tdl:1:word", "b.tdl:1:word", "words.tdl:1:word"]);
}

#[test]
fn a_script_of_the_lkb_is_found() {
    let lexicon = "my grammar/lexicon.tdl";
    let mut editor = Editor::with_file(copy_of("lkb"), lexicon);
    editor.replace(lexicon, "", "\nnew := *top* & [ FIRST no-such-type ].");
    assert!(
        editor.diagnostics(lexicon).iter().any(|it| it.contains("no type is named `no-such-type`"))
    );
}

#[test]
fn a_gsy_file_belongs_to_the_outermost_that_includes_it() {
    let scratch = Scratch::with(&[
        ("main.gsy", &format!("include \"lexicon/all.gsy\";\n{GSY}")),
        ("lexicon/all.gsy", "include \"nouns.gsy\";"),
        ("lexicon/nouns.gsy", "word \"cat\" := Noun(sg);"),
        ("unrelated.gsy", "// Not nouns.gsy.\ntemplate Noun(n) := top;"),
    ]);
    let mut editor = Editor::with_file(scratch, "lexicon/nouns.gsy");
    assert_eq!(editor.places("definition", "lexicon/nouns.gsy", "@Noun"), ["main.gsy:9:Noun"]);
    assert_eq!(editor.diagnostics("lexicon/nouns.gsy"), [""; 0]);
}

#[test]
fn a_file_without_a_grammar_has_its_syntax_checked_until_it_is_included() {
    let mut editor = Editor::with_file(two_grammars(), "a.tdl");
    editor.open_text("new.tdl", "verb := WORD.\nodd := verb [.\nlast := VERB.\n");
    let found = editor.diagnostics("new.tdl");
    assert!(
        found.len() == 2 && found[0].starts_with("2:[") && found[1].contains("only its syntax"),
        "{found:?}"
    );
    assert_eq!(editor.places("definition", "new.tdl", "@VERB"), ["new.tdl:1:verb"]);

    editor.replace("new.tdl", " [.", ".");
    editor.replace("a.tdl", "", "\n:include \"new\".");
    editor.wait_for("new.tdl", <[Value]>::is_empty);
    assert_eq!(editor.places("definition", "new.tdl", "@WORD"), ["a.tdl:1:word"]);
}

#[test]
fn a_file_may_be_opened_through_a_link() {
    for name in ["links/folder/shared/words.tdl", "links/file.tdl"] {
        let (scratch, grammar) = (Scratch::with(&[("links/.keep", "")]), two_grammars());
        symlink(grammar.path(""), scratch.path("links/folder")).unwrap();
        symlink(grammar.path("shared/words.tdl"), scratch.path("links/file.tdl")).unwrap();
        let mut editor = Editor::with_file(scratch, name);
        editor.replace(name, "", " verb := wrod.");
        assert_eq!(editor.faults(name), ["1:wrod"]);
    }
}
