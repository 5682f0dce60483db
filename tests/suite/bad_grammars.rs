//! Grammars that do not compile get errors that say where and why.

use gainsay::Grammar;

/// The errors must have these texts, in this order.
#[track_caller]
fn check(text: &str, expected: &[&str]) {
    let errors = Grammar::from_text("bad.gsy", text).unwrap_err().to_string();
    let mut rest = &errors[..];
    for part in expected {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no `{part}` in\n{errors}")).1;
    }
}

#[test]
fn misspelt_names_come_several_at_a_time_with_suggestions() {
    check(
        "type noun; type sign := [HEAD top];\nword \"a\" := [HEAD nuon];\nword \"b\" := [HAED noun];\n\
         word \"cat\" := sign; word \"d\" := entry(cta);\ntemplate Agr(x) := x; root r := Arg(top);",
        &[
            "`nuon`",
            "bad.gsy:2:19",
            "did you mean `noun`?",
            "`HAED`",
            "bad.gsy:3:14",
            "did you mean `HEAD`?",
            "`cta`",
            "bad.gsy:4:39",
            "did you mean `cat`?",
            "`Arg`",
            "bad.gsy:5:33",
            "did you mean `Agr`?",
        ],
    );
}

#[test]
fn what_uses_itself_is_refused() {
    check("template A := B; template B := A; root r := A;", &["`A` uses itself", "bad.gsy:1:32"]);
    check("template A := top but A; type t := A;", &["`A` uses itself"]);
    check("word \"x\" := entry(x);", &["the entry `x` uses itself", "bad.gsy:1:19"]);
    check("word \"x\" := entry(y) but top; word \"y\" := entry(x) & entry(x);", &["uses itself"]);
    check("type a := b; type b := a;", &["`a` is its own ancestor: a < b < a"]);
}

#[test]
fn endless_constraints_are_refused() {
    check("type a := [F b]; type b := [G a];", &["needs itself without end", "bad.gsy:1:"]);
    check(
        "type t := [F? t, G? top]; constraint c on t: [G] => [F.G];\nword \"x\" := [G];",
        &["the entry `x`", "without end", "bad.gsy:2:6"],
    );
}

#[test]
fn templates_that_grow_too_far_are_refused() {
    let chain = |count: usize, body: fn(usize) -> String| {
        let templates: String =
            (1..=count).map(|n| format!("template T{n} := {};", body(n - 1))).collect();
        format!("template T0 := top; {templates} root r := T{count};")
    };
    check(&chain(40, |n| format!("T{n} & T{n}")), &["spelt out, this has over"]);
    check(&chain(5_000, |n| format!("T{n}")), &["spelt out, this has over"]);
    check(&chain(5_000, |n| format!("top but T{n}")), &["spelt out, this has over"]);
}

#[test]
fn alternatives_are_limited_and_have_no_place_in_types() {
    let declarations = "enum v { a, b } type t := [F v, G v];\n";
    let many = ["([F a] | [G a])"; 11].join(" & ");
    check(
        &format!("{declarations}root r := {many};"),
        &["more than 1024 alternatives", "bad.gsy:2:"],
    );
    // Each optional feature under a negation is a choice.
    let optional = ["F? a", "G? a", "F? b", "G? b", "F? v"].join(", ");
    check(&format!("{declarations}root r := ~[{optional}];"), &["more than 1024", "bad.gsy:2:11"]);
    check(&format!("{declarations}type u := t & ([F a] | [G a]);"), &["not Horn", "bad.gsy:2:15"]);
    check(
        &format!("{declarations}constraint c on t: ~[F a] => [G a];"),
        &["not Horn", "bad.gsy:2:20"],
    );
}

#[test]
fn an_inconsistent_definition_names_the_clash() {
    let declarations = "enum v { a, b } type t := [F v, G v];\n";
    let cases: [(&str, &[&str]); 4] = [
        ("word \"w\" := [F a, F = G, G b];", &["the entry `w`: `a` conflicts with `b` at F"]),
        ("rule r: t -> t, [G a] & [G b];", &["the rule `r`", "at G in daughter 2"]),
        ("type u := t & [F a]; type w := u & [F b];", &["the type `w`", "bad.gsy:2:27"]),
        ("root r := ~[F a, G a] & [F a, G a];", &["what a negation denies holds", "bad.gsy:2:"]),
    ];
    for (statement, expected) in cases {
        check(&format!("{declarations}{statement}"), expected);
    }
}

#[test]
fn misused_statements_are_explained() {
    check("type a := [F top]; type b := [F top];", &["`F` is introduced by both `a` and `b`"]);
    check("type t; type t;", &["the type `t` is defined twice", "first defined here"]);
    check("type list;", &["`list` is built in"]);
    check("template T(x) := x; root r := T;", &["takes 1 argument, not 0"]);
    check("root r := join(top);", &["`join` takes two descriptions"]);
    check("rule r: top -> ^top, top;", &["the grammar has no head features"]);
    check("type t := [F? top]; set cycles = fail; root r := [F = F.F];", &["cycles fail"]);
}

#[test]
fn habits_from_other_languages_get_a_hint() {
    check("# a comment\ntype t;", &["bad.gsy:1:1", "a comment starts with `//`"]);
    check("type t; word 'we' := t;", &["bad.gsy:1:14", "double quotes"]);
}

#[test]
fn control_characters_in_a_quoted_line_do_not_reach_the_terminal() {
    check("word \"a\u{9b}\u{1b}\" := nope;", &["bad.gsy:1:15", "\"a¿?\" := nope"]);
}
