use gainsay::{Grammar, Loader};
use serde_json::{Value, json};

use super::editor::Editor;
use super::{GSY, NLTK, copy_of};
use crate::support::{Scratch, project_path};

const NONE: [&str; 0] = [];

#[test]
fn an_error_comes_and_goes_as_it_is_typed() {
    let mut editor = Editor::with_text("new.gsy", GSY);
    assert_eq!(editor.diagnostics("new.gsy"), NONE);
    editor.replace("new.gsy", "CASE nom", "CASE nmo");
    assert_eq!(
        editor.diagnostics("new.gsy"),
        ["11:nmo: no type or template is named `nmo`\nhelp: did you mean `nom`?"]
    );

    let mut request = editor.at("new.gsy", "n@mo");
    request["range"] = json!({"start": request["position"], "end": request["position"]});
    request["context"] = json!({"diagnostics": []});
    let actions = editor.request("textDocument/codeAction", request);
    let edit = &actions[0]["edit"]["changes"][editor.uri("new.gsy")][0];
    assert_eq!(
        (&*editor.quote("new.gsy", &edit["range"]), &edit["newText"]),
        ("11:nmo", &json!("nom"))
    );

    editor.replace("new.gsy", "nmo", "nom");
    assert_eq!(editor.diagnostics("new.gsy"), NONE);
}

#[test]
fn a_draft_without_errors_has_the_warnings_of_check() {
    let faulty = format!("{GSY}template Unused := top; word \"x\" := [HEAD #lone];");
    let scratch = Scratch::with(&[("g.gsy", &faulty), ("g.fcfg", &format!("{NLTK}S -> PP 'a b'"))]);
    let own =
        ["german.gsy", "tdl/binding.gsy", "tdl/ace/config.tdl", "lkb/script", "nltk/harbour.fcfg"];
    let own = own.map(|name| project_path("grammars").join(name));
    let mut warnings = 0;
    for path in own.into_iter().chain(["g.gsy", "g.fcfg"].map(|name| scratch.path(name))) {
        let review = Loader::new().draft::<&str>(&path, []).review();
        assert_eq!(*review.lint(), *Grammar::load(&path).unwrap().lint(), "{path:?}");
        warnings += review.lint().len();
    }
    assert!(warnings >= 4);
}

#[test]
fn warnings_stay_in_place_while_there_is_an_error() {
    let mut editor = Editor::with_text("g.gsy", &format!("{GSY}template Unused := top;\n"));
    // On a busy machine, the warnings may follow the errors.
    editor.wait_for("g.gsy", |all| !all.is_empty());
    assert_eq!(editor.faults("g.gsy"), ["13:Unused"]);
    editor.replace("g.gsy", "root", "word \"half\" := [;\nroot");
    assert_eq!(editor.faults("g.gsy"), ["10:;", "14:Unused"]);
    editor.replace("g.gsy", "[;", "Unused;");
    editor.wait_for("g.gsy", <[Value]>::is_empty);
}

#[test]
fn an_unsaved_change_shows_in_a_file_that_is_not_open() {
    let (types, lexicon) = ("my grammar/types.tdl", "my grammar/lexicon.tdl");
    let mut editor = Editor::with_file(copy_of("tdl"), types);
    editor.replace(types, "fem := ", "feminine := ");
    let errors = editor.wait_for(lexicon, |all| !all.is_empty());
    assert_eq!(errors.len(), 3, "{errors:?}");
    assert!(errors.iter().all(|it| it.contains(":fem: no type is named `fem`")), "{errors:?}");

    // Closing the file gives up the change.
    editor.close(types);
    editor.wait_for(lexicon, <[Value]>::is_empty);
}

#[test]
fn a_change_on_disk_is_noticed() {
    let scratch = Scratch::with(&[("main.gsy", "include \"types.gsy\";\n")]);
    let mut editor = Editor::with_file(scratch, "main.gsy");
    assert_eq!(editor.faults("main.gsy"), ["1:\"types.gsy\""]);
    editor.scratch.write("types.gsy", GSY);
    editor.wait_for("main.gsy", <[Value]>::is_empty);
    editor.scratch.write("types.gsy", GSY.replace("CASE nom", "CASE dative"));
    assert!(editor.wait_for("types.gsy", |all| !all.is_empty())[0].starts_with("11:dative"));
}

#[test]
fn places_are_counted_as_the_editor_counts_them() {
    // A byte-order mark, Windows line ends, a letter of two UTF-16 units, and separate accents.
    let text = format!("\u{feff}word \"𐌰e\u{301}\" := [HEAD ve\u{301}rbe, ARGS <nóun>];\n{GSY}");
    let mut editor = Editor::with_text("g.gsy", &text.replace('\n', "\r\n"));
    assert_eq!(editor.faults("g.gsy"), ["1:ve\u{301}rbe", "1:nóun"]);
    editor.replace("g.gsy", "nóun", "noun");
    editor.replace("g.gsy", "type head;", "type vérbe := head; type head;");
    assert_eq!(editor.places("definition", "g.gsy", "<@noun"), ["g.gsy:6:noun"]);
    let references = editor.places("references", "g.gsy", "@ve\u{301}rbe");
    assert_eq!(references, ["g.gsy:1:ve\u{301}rbe", "g.gsy:4:vérbe"]);
}

#[test]
fn a_file_that_is_not_open_may_be_in_another_encoding() {
    let scratch = Scratch::with(&[("main.gsy", "include \"old.gsy\";\nword \"x\" := a;")]);
    scratch.write("old.gsy", b"// -*- coding: latin-1 -*-\ntype \xe9t\xe9; type a;\n");
    let mut editor = Editor::with_file(scratch, "main.gsy");
    let start = editor.ask("definition", "main.gsy", "@a;")[0]["range"]["start"].clone();
    assert_eq!(start, json!({"line": 1, "character": 15}));
}

#[test]
fn a_buffer_without_a_file_goes_by_its_language() {
    let mut editor = Editor::with_text("untitled:Untitled-1", &GSY.replace("AUX sg", "AUX du"));
    editor.open_text("untitled:Untitled-2", &format!("{NLTK}VP[ -> 'ran'"));
    assert_eq!(editor.faults("untitled:Untitled-1"), ["12:du"]);
    assert_eq!(editor.faults("untitled:Untitled-2").len(), 1);
    assert_eq!(
        editor.places("definition", "untitled:Untitled-2", "start @S"),
        ["untitled:Untitled-2:2:S"]
    );
}
