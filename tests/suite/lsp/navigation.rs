//! Definitions, references, symbols and hover.

use serde_json::{Value, json};

use super::editor::Editor;
use super::{GSY, NLTK, copy_of};

#[test]
fn gsy_names_lead_to_their_definitions() {
    let text = format!("{GSY}word \"ran\" := entry(walk_v); type noun :+ [AGR? top];");
    let mut editor = Editor::with_text("g.gsy", &text);
    let mut definition = |marked| editor.places("definition", "g.gsy", marked).join(" ");
    assert_eq!(definition("HEAD n@oun"), "g.gsy:5:noun g.gsy:13:noun");
    assert_eq!(definition("CASE nom@]"), "g.gsy:1:nom");
    assert_eq!(definition("HEAD.@CASE"), "g.gsy:5:CASE");
    assert_eq!(definition("@Noun(sg)"), "g.gsy:8:Noun");
    assert_eq!(definition("NUM @number"), "g.gsy:8:number");
    assert_eq!(definition("AUX #@n"), "g.gsy:9:#n");
    assert_eq!(definition("entry(@walk_v"), "g.gsy:12:walk_v");
    assert_eq!(definition("What a @sentence"), "");
}

#[test]
fn references_may_leave_out_the_definition() {
    let mut editor = Editor::with_text("g.gsy", GSY);
    assert_eq!(
        editor.places("references", "g.gsy", "@AUX"),
        ["g.gsy:6:AUX", "g.gsy:9:AUX", "g.gsy:12:AUX"]
    );
    let mut request = editor.at("g.gsy", "@AUX");
    request["context"] = json!({"includeDeclaration": false});
    assert_eq!(editor.request("textDocument/references", request).as_array().unwrap().len(), 2);
    assert_eq!(editor.ask("documentHighlight", "g.gsy", "@#n").as_array().unwrap().len(), 2);
}

#[test]
fn tdl_names_ignore_case_and_reach_across_files() {
    let lexicon = "my grammar/lexicon.tdl";
    let mut editor = Editor::with_file(copy_of("tdl"), lexicon);
    editor.replace(lexicon, "", "HERON :+ [ head.Case NOM ].\n");
    assert_eq!(editor.places("definition", lexicon, "@NOM"), ["types.tdl:27:nom"]);
    assert_eq!(editor.places("definition", lexicon, "@head.Case"), ["types.tdl:55:HEAD"]);
    let heron = editor.places("definition", lexicon, "@HERON");
    assert!(heron.len() == 2 && heron[0] == "lexicon.tdl:4:heron", "{heron:?}");
    let uses = editor.places("references", lexicon, "@NOM");
    assert!(
        ["types.tdl:27:nom", "lexicon.tdl:9:nom"].iter().all(|it| uses.contains(&it.to_string()))
    );

    let config = "my grammar/ace/config.tdl";
    editor.open(config);
    assert_eq!(editor.places("definition", config, ":= @root"), ["english.tdl:20:root"]);
    assert_eq!(editor.places("definition", config, "KEYREL @PRED"), ["types.tdl:43:PRED"]);
    assert_eq!(editor.places("definition", config, "../eng@lish"), ["english.tdl:1:"]);
}

#[test]
fn an_nltk_category_is_defined_by_its_productions() {
    let mut editor = Editor::with_text("g.fcfg", NLTK);
    assert_eq!(editor.places("definition", "g.fcfg", "-> @NP"), ["g.fcfg:3:NP", "g.fcfg:4:NP"]);
    assert_eq!(editor.places("references", "g.fcfg", "?@n"), ["g.fcfg:2:?n", "g.fcfg:2:?n"]);
    assert_eq!(editor.places("references", "g.fcfg", "+@PROPER"), ["g.fcfg:3:PROPER"]);
    let hover = editor.hover("g.fcfg", "-> @NP");
    assert!(
        hover.contains("NP[NUM=sg, +PROPER] -> 'kim'\nNP[NUM=pl] -> 'cats' | 'dogs'\n"),
        "{hover}"
    );
    assert!(editor.hover("g.fcfg", "'@dogs'").contains("pl"));
}

#[test]
fn hover_shows_the_whole_structure() {
    let mut editor = Editor::with_text("g.gsy", GSY);
    let noun = editor.hover("g.gsy", "HEAD @noun");
    assert!(
        noun.starts_with("```text\ntype noun  // g.gsy:5\n  What a sentence is about."),
        "{noun}"
    );
    // The entry says nothing of `verb`: that is inferred.
    for marked in ["@walk_v", "\"wa@lks\""] {
        assert!(editor.hover("g.gsy", marked).contains("verb"));
    }
    assert!(editor.hover("g.gsy", "HEAD.@CASE").contains("introduced by: noun"));
    assert_eq!(editor.ask("hover", "g.gsy", "What @a"), Value::Null);

    editor.replace("g.gsy", "What a", "```\n/// <b>What a");
    assert!(editor.hover("g.gsy", "HEAD @noun").starts_with("````text\n"));

    let lexicon = "my grammar/lexicon.tdl";
    let mut editor = Editor::with_file(copy_of("tdl"), lexicon);
    for marked in ["@heron :=", "\"@heron\"", ":= @noun-lex"] {
        let hover = editor.hover(lexicon, marked);
        assert!(hover.contains("INFLECTED") && hover.contains("INSTLOC"), "{hover}");
    }
}

#[test]
fn symbols_are_listed_and_searched() {
    let mut editor = Editor::with_text("g.gsy", GSY);
    let file = json!({"textDocument": {"uri": editor.uri("g.gsy")}});
    let names = |list: &Value| {
        let all = list.as_array().into_iter().flatten();
        Vec::from_iter(all.map(|it| it["name"].as_str().unwrap())).join(" ")
    };
    let symbols = editor.request("textDocument/documentSymbol", file);
    assert_eq!(names(&symbols), "case num head noun verb sign Noun clause sentence kim walk_v");
    assert_eq!(names(&symbols[0]["children"]), "nom acc");
    assert_eq!(names(&symbols[3]["children"]), "CASE NUM");
    assert_eq!(names(&editor.request("workspace/symbol", json!({"query": "NO"}))), "nom noun Noun");
}
