use serde_json::json;

use super::editor::Editor;
use super::{GSY, NLTK, copy_of};

/// Types text at the end of a file, and gives what is then offered, best first.
fn offered(editor: &mut Editor, name: &str, typed: &str) -> String {
    let text = editor.text(name);
    editor.replace(name, "", &format!("\n\n{typed}"));
    let list = editor.ask("completion", name, &format!("\n\n{typed}@"));
    editor.replace(name, &editor.text(name), &text);
    let items = list["items"].as_array().unwrap().iter();
    Vec::from_iter(items.map(|item| item["label"].as_str().unwrap())).join(" ")
}

#[test]
fn gsy_offers_what_fits_the_path() {
    let mut editor = Editor::with_text("g.gsy", GSY);
    let mut after = |typed| offered(&mut editor, "g.gsy", typed);
    assert_eq!(after("word \"x\" := sign & ["), "ARGS HEAD");
    assert_eq!(after("word \"x\" := [HEAD."), "AUX CASE NUM");
    assert_eq!(after("word \"x\" := [HEAD noun["), "CASE NUM");
    assert_eq!(after("word \"x\" := [HEAD.CASE nom, HEAD."), "CASE NUM");
    assert_eq!(after("word \"x\" := Noun(sg) & [HEAD [n"), "NUM");
    assert_eq!(after("word \"x\" := [HEAD ~noun & ["), "AUX CASE NUM");
    assert_eq!(after("word \"x\" := [HEAD noun | verb, HEAD."), "AUX CASE NUM");
    assert_eq!(after("word \"x\" := [ARGS <top, verb & ["), "AUX");
    assert_eq!(after("word \"x\" := [HEAD.CASE ~"), "acc case nom top");
    assert_eq!(after("rule r: [HEAD noun] -> [HEAD verb, HEAD."), "AUX");
    assert_eq!(after("constraint c on verb: ["), "AUX");
    assert_eq!(after("word \"x\" := [HEAD\ntype verb :+ ["), "AUX");
    assert_eq!(after("temp"), "template");
    for silent in ["// [HEAD.", "word \"[HEAD.", "word \"x\" := [HEAD #", "type n"] {
        assert_eq!(after(silent), "", "{silent}");
    }
}

#[test]
fn an_item_replaces_what_was_typed_and_is_quoted_if_need_be() {
    let mut editor =
        Editor::with_text("g.gsy", &format!("{GSY}type `é 𐌰` := verb;\nword \"𐌰\" := [HEAD é];"));
    let list = editor.ask("completion", "g.gsy", "HEAD é@");
    let edit = &list["items"][0]["textEdit"];
    assert_eq!(
        (&*editor.quote("g.gsy", &edit["range"]), &edit["newText"]),
        ("14:é", &json!("`é 𐌰`"))
    );
}

#[test]
fn tdl_offers_what_fits_the_path() {
    let types = "my grammar/types.tdl";
    let mut editor = Editor::with_file(copy_of("tdl"), types);
    let mut after = |typed| offered(&mut editor, types, typed);
    assert_eq!(after("new := NOUN-LEX & [ head."), "CASE REFLEXIVE");
    assert_eq!(after("new := noun-lex & [ KEYREL.ARG0 [ NUM sg,\n  "), "GEND INSTLOC NUM");
    assert_eq!(after("new := sign & [ CONT.RELS <! qeq & [ "), "HARG LARG");
    assert_eq!(after("new := noun-lex & [ SPR < [ CONT."), "HCONS HOOK RELS");
    assert_eq!(after("noun :+ [ CASE "), "acc case nom *top*");
    assert!(after("new := sg & nou").starts_with("noun noun-lex"));
    for silent in
        ["new := sign. ", "new := sign & [ ; HEAD.", "new := sign & [ STEM < \"n", "#| a := ["]
    {
        assert_eq!(after(silent), "", "{silent}");
    }
}

#[test]
fn a_type_that_is_being_retyped_still_has_its_features() {
    let mut editor = Editor::with_text("g.gsy", GSY);
    editor.diagnostics("g.gsy");
    editor.replace("g.gsy", "ARGS? list];", "HEAD.");
    let list = editor.ask("completion", "g.gsy", "head, HEAD.@");
    assert_eq!(list["items"].as_array().unwrap().len(), 3);
    assert_eq!(
        (&list["items"][1]["label"], &list["items"][1]["detail"]),
        (&json!("CASE"), &json!("case"))
    );
}

#[test]
fn nltk_offers_what_is_used_elsewhere() {
    let mut editor = Editor::with_text("g.fcfg", NLTK);
    let mut after = |typed| offered(&mut editor, "g.fcfg", typed);
    assert_eq!(after("S -> "), "NP S VP");
    assert_eq!(after("S -> VP["), "NUM TENSE PROPER");
    assert_eq!(after("S -> NP[NUM=sg, +PR"), "PROPER");
    assert_eq!(after("S -> NP[NUM="), "pl sg");
    for silent in ["S -> 'N", "# S -> N", "S[SEM=<N", "S[NUM=?"] {
        assert_eq!(after(silent), "", "{silent}");
    }
}
