//! One syntax error neither hides the other faults nor causes more.

use std::fs;

use gainsay::editing::Draft;
use gainsay::{Loader, Severity, View};

use super::editor::Editor;
use super::{GSY, NLTK, copy_of};
use crate::support::project_path;

#[test]
fn gsy_goes_on_after_a_syntax_error() {
    let slips = [
        ("NUM num];", "NUM num]", "6:type"),
        ("NUM num];", "NUM num;", "5:;"),
        ("NUM num];", "NUM", "5:"),
        ("[CASE case,", "[CASE \"case,", "5:\"case, NUM num];"),
        ("type noun", "tpye noun", "5:tpye"),
        ("{ sg, pl }", "{ sg pl }", "2:pl"),
        ("(number) :=", "(number) =", "8:="),
        ("-> [HEAD.NUM #n],", "-> [HEAD.NUM #n]", "9:["),
    ];
    let misspelt = GSY.replace("AUX sg", "AUX singular");
    let mut editor = Editor::with_text("g.gsy", &misspelt);
    for (right, wrong, place) in slips {
        editor.replace("g.gsy", &editor.text("g.gsy"), &misspelt.replacen(right, wrong, 1));
        assert_eq!(editor.faults("g.gsy"), [place, "12:singular"], "{wrong}");
    }
}

#[test]
fn a_rule_or_letter_set_that_does_not_parse_is_not_missed_elsewhere() {
    let inflection = "\
letters vowel := aeiou;
lexical past: top => top suffix \"ed\"
lexical plural: top => top suffix vowel -> vowel \"s\";
irregular past: \"go\" -> \"went\";
";
    let found = Editor::with_text("g.gsy", &format!("{inflection}{GSY}")).diagnostics("g.gsy");
    assert!(found.len() == 2 && found[1].ends_with("but the statement ends here"), "{found:?}");
}

#[test]
fn a_clash_is_found_beside_a_syntax_error() {
    let text = format!(
        "type odd := [;\n{GSY}word \"x\" := [HEAD noun & verb];\nword \"y\" := [HEAD #lone];"
    );
    let mut editor = Editor::with_text("g.gsy", &text);
    editor.wait_for("g.gsy", |all| all.len() > 2);
    assert_eq!(editor.faults("g.gsy"), ["1:;", "14:\"x\"", "15:#lone"]);
    assert!(editor.hover("g.gsy", "\"k@im\"").contains("CASE"));
}

#[test]
fn an_unknown_parent_does_not_hide_other_unknown_names() {
    let text = GSY.replace("verb := head", "verb := haed").replace("HEAD.CASE", "HEAD.CAES");
    assert_eq!(Editor::with_text("g.gsy", &text).faults("g.gsy"), ["6:haed", "11:CAES"]);
}

#[test]
fn tdl_goes_on_after_a_syntax_error() {
    let (types, lexicon) = ("my grammar/types.tdl", "my grammar/lexicon.tdl");
    let mut editor = Editor::with_file(copy_of("tdl"), types);
    editor.open(lexicon);
    editor.replace(lexicon, "goose := noun-lex", "goose := nuon-lex");
    let whole = editor.text(types);
    // ACE would read on into the next definition, or to the end of the file.
    for wrong in
        ["REFLEXIVE bool ]", "REFLEXIVE < bool ].", "REFLEXIVE \"bool ].", "REFLEXIVE bool."]
    {
        editor.replace(types, &editor.text(types), &whole.replace("REFLEXIVE bool ].", wrong));
        let faults = editor.faults(types);
        assert!(faults.len() == 1 && faults[0].starts_with("31:"), "{wrong}: {faults:?}");
        assert_eq!(editor.faults(lexicon), ["5:nuon-lex"], "{wrong}");
        assert_eq!(editor.places("definition", lexicon, "HEAD.@CASE"), ["types.tdl:31:CASE"]);
    }
}

#[test]
fn a_missing_comma_loses_no_feature() {
    let types = "my grammar/types.tdl";
    let mut editor = Editor::with_file(copy_of("tdl"), types);
    editor.replace(types, "FIRST *top*,", "FIRST *top*");
    assert_eq!(editor.faults(types), ["5:REST"]);
}

#[test]
fn nltk_goes_on_after_a_syntax_error() {
    let text = NLTK.replace("NUM=sg,", "NUM=sg").replace("'slept'", "'slept");
    let mut editor = Editor::with_text("g.fcfg", &text);
    assert_eq!(editor.faults("g.fcfg"), ["3:+", "5:'slept"]);
    assert_eq!(editor.places("definition", "g.fcfg", "-> @NP"), ["g.fcfg:4:NP"]);
}

/// Asks of a draft all that an editor might.
fn exercise(draft: Draft, file: &std::path::Path, before: &str) -> usize {
    let outline = draft.outline().clone();
    let review = draft.review();
    assert!(outline.complete(file, before, Some(&review)).start <= before.len());
    for definition in outline.definitions_in(file) {
        let (name, whole) = (definition.name().bytes(), definition.whole().bytes());
        assert!(whole.start <= name.start && name.end <= whole.end, "{definition:?}");
    }
    if let Some((symbol, place)) = outline.symbol_at(file, before.len()) {
        assert!(symbol.mentions().any(|it| it == place));
        assert!(review.describe(&symbol, View::new()).all(|it| !it.is_empty()));
    }
    review.lint().iter().filter(|it| it.severity() == Severity::Error).count()
}

#[test]
fn a_line_that_is_half_typed_is_one_error_or_little_more() {
    let grammars = [
        ("german.gsy", "german.gsy"),
        ("tdl/ace/config.tdl", "tdl/types.tdl"),
        ("lkb/script", "lkb/lexicon.tdl"),
        ("nltk/harbour.fcfg", "nltk/harbour.fcfg"),
    ];
    for (top, file) in grammars {
        let [top, file] = [top, file].map(|name| project_path("grammars").join(name));
        let (text, mut counts) = (fs::read_to_string(&file).unwrap(), Vec::new());
        for (cut, _) in text.char_indices().step_by(text.len() / 40) {
            let rest = text[cut..].find('\n').map_or("", |end| &text[cut + end..]);
            let typed = format!("{}{rest}", &text[..cut]);
            counts.push(exercise(
                Loader::new().draft(&top, [(&file, &*typed)]),
                &file,
                &text[..cut],
            ));
        }
        // More follow only where the rest of the line defined a name that is used elsewhere.
        let few = counts.iter().filter(|&&count| count <= 1).count();
        assert!(few * 3 >= counts.len() * 2 && counts.contains(&1), "{file:?}: {counts:?}");
    }
}
