//! The lines that a value comes from, and the types around a type.

use gainsay::{FeatureStructure, Grammar, Parser, Statement, Tree, Type, View};
use regex::{Captures, Regex};

use crate::support::project_path;

const GRAMMAR: &str = r#"enum case { nom, acc, gen }
enum num { sg, pl }
type head := [CASE case, NUM num];
type plural := head & [NUM pl];
type sign := [HEAD head, OBJ? sign, ARGS list];
rule phrase: [HEAD #head] -> "the", [HEAD #head];
word "dogs" := [HEAD plural]
  & [HEAD.CASE ~gen]
  & ~[OBJ]
  & [ARGS <[HEAD.CASE nom],
           [HEAD.CASE acc]>];
root any := sign;
"#;

fn best_tree(grammar: &Grammar, sentence: &str) -> Tree {
    Parser::new(grammar).parse(sentence).readings().next().unwrap().tree()
}

fn first(statements: &[Statement]) -> (usize, &str) {
    (statements[0].place().line(), statements[0].place().text())
}

#[test]
fn a_value_is_traced_to_the_text_that_states_it() {
    let grammar = Grammar::from_text("g.gsy", GRAMMAR).unwrap();
    let (word, phrase) = (best_tree(&grammar, "dogs"), best_tree(&grammar, "the dogs"));
    assert_eq!(first(&word.statements("HEAD.NUM")), (4, "pl"));
    assert_eq!(first(&word.statements("HEAD.CASE")), (8, "~gen"));
    assert_eq!(first(&word.statements("OBJ")), (9, "~[OBJ]"));
    assert_eq!(first(&word.statements("ARGS.REST.FIRST.HEAD.CASE")), (11, "acc"));
    assert_eq!([word.statements("HEAD.NOTHING"), word.statements("OBJ.HEAD")], [[], []]);

    let passed_on = phrase.statements("HEAD.CASE");
    assert_eq!(first(&passed_on), (8, "~gen"));
    assert!(passed_on[1..].iter().any(|it| it.is_equation() && it.place().line() == 6));

    let plural = grammar.find_type("plural").unwrap();
    assert_eq!(first(&plural.statements("NUM")), (4, "pl"));
    assert_eq!(first(&plural.statements("CASE")), (3, "case"));
}

#[test]
fn each_alternative_of_a_sign_has_its_own_statements() {
    let text = r#"enum case { nom, dat }
        enum num { sg, pl }
        type sign := [CASE case, NUM num];
        word "der" := [CASE nom, NUM sg]
                    | [CASE dat, NUM pl];
        rule pair: [CASE #case, NUM #num] -> "x", [CASE #case, NUM #num];
        root dative := [CASE dat];"#;
    let top = best_tree(&Grammar::from_text("g.gsy", text).unwrap(), "x x der");
    // The top node keeps only the alternative that its root accepts.
    assert_eq!(first(&top.statements("CASE")), (5, "dat"));
    let tree = top.children().next_back().unwrap();
    assert_eq!(tree.structures().len(), 2);
    for (alternative, sign) in tree.structures().enumerate() {
        let case = sign.get("CASE").unwrap().value();
        assert_eq!(first(&tree.statements_in(alternative, "CASE")).1, case);
    }
    assert_eq!(tree.statements_in(2, "CASE"), []);
}

#[test]
fn each_path_in_a_drawn_sign_leads_to_a_value_and_to_a_statement() {
    let paths = Regex::new(r#"data-path="([^"]*)"><bdi class="(?:type|string)">([^<]*)"#).unwrap();
    // The reader makes NLTK's terms and categories, and a token gives a word its spelling.
    let is_stated = |found: &Captures<'_>| {
        !found[1].is_empty() && !["SEM", "*", "STEM"].iter().any(|it| found[1].starts_with(it))
    };
    for (file, sentence) in [
        ("grammars/german.gsy", "der Mann sieht den Hund"),
        ("grammars/nltk/harbour.fcfg", "Ada steers a ferry"),
        ("grammars/tdl/ace/config.tdl", "the heron waits"),
    ] {
        let mut checked = 0;
        for node in best_tree(&Grammar::load(project_path(file)).unwrap(), sentence).nodes() {
            let html = node.sign_to_html(View::new());
            for (at, (sign, html)) in
                node.structures().zip(html.split("class=\"scope\"").skip(1)).enumerate()
            {
                for found in paths.captures_iter(html).filter(is_stated) {
                    let (path, drawn) = (&found[1], found[2].replace("&quot;", "\""));
                    assert_eq!(
                        sign.get(path).as_ref().map(FeatureStructure::type_name),
                        Some(drawn)
                    );
                    assert!(!node.statements_in(at, path).is_empty(), "{file}: {path} of {node:?}");
                    checked += 1;
                }
            }
        }
        assert!(checked > 0, "{file}");
    }
}

#[test]
fn the_hierarchy_passes_through_the_types_that_the_compiler_adds() {
    let text = "type a; type b; type c := a & b; type d := a & b; type e := c & a; root r := a;";
    let grammar = Grammar::from_text("g.gsy", text).unwrap();
    let names = |types: Vec<Type>| Vec::from_iter(types.iter().map(Type::name)).join(" ");
    let ty = |name| grammar.find_type(name).unwrap();
    assert!(grammar.size().compiled_types > grammar.types().count());
    assert_eq!(
        [ty("a").children(), ty("c").parents(), ty("e").parents()].map(names),
        ["c d", "a b", "c"]
    );
    let drawn = ty("c").hierarchy_to_html();
    assert_eq!(
        ["a", "b", "d", "e"].map(|it| drawn.contains(&format!("data-type=\"{it}\""))),
        [true, true, false, true]
    );
}
