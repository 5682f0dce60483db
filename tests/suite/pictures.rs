//! `--format latex` and `svg`. A browser tests the pages, in `tests/python/test_page.py`.

use crate::support::{Run, Scratch, project_path};

fn run(grammar: &str, arguments: &[&str]) -> Run {
    let grammar = project_path(&format!("tests/grammars/{grammar}.gsy"));
    Scratch::new().run(&[&["-g", grammar.to_str().unwrap()], arguments].concat())
}

#[test]
fn hostile_text_stays_text_in_latex() {
    let sentence = r"\input{x}%]^^5c~-- a`b`c&amp;";
    let arguments = ["parse", "--format", "latex", "--matrix", sentence];
    let latex = run("hostile", &arguments).expect_code(0).stdout;
    for raw in [r"\input", r"\bye", "^^", "<script>", r"\1", "`"] {
        assert!(!latex.contains(raw), "{raw} in {latex}");
    }
    for escaped in [
        r"\textbackslash{}input\{x\}\%\symbol{93}",
        r"\textbackslash{}bye\&\$\_\#\%",
        r"\textless{}u\textgreater{}N\symbol{93}\{",
    ] {
        assert!(latex.contains(escaped), "no {escaped} in {latex}");
    }
}

#[test]
fn a_latex_matrix_has_its_tags_and_what_it_inhibits() {
    let arguments = ["parse", "--format", "latex", "--matrix", "כלבים נובחים"];
    let latex = run("hostile", &arguments).expect_code(0).stdout;
    assert_eq!(latex.matches(r"\tag{1}").count(), 2, "{latex}");
    assert!(latex.contains(r"\ensuremath{\neg}EXTRA"), "{latex}");
}

#[test]
fn one_document_holds_every_sentence_and_says_which_failed() {
    for (format, end) in [("html", "</html>"), ("svg", "</svg>"), ("latex", r"\end{document}")] {
        let arguments = ["parse", "--format", format, "kim sleeps", "her sleeps", "kim zzz"];
        let document = run("pets", &arguments).expect_code(1).stdout;
        assert_eq!(document.find(end), Some(document.len() - end.len() - 1), "{document}");
        for text in ["kim sleeps", "no reading", "unknown to the grammar: zzz"] {
            assert!(document.contains(text), "no {text} in {document}");
        }
    }
}

#[test]
fn what_a_format_cannot_draw_is_refused() {
    let svg = run("pets", &["parse", "--format", "svg", "--matrix", "kim sleeps"]).expect_code(2);
    assert!(svg.stderr.contains("draws only trees"), "{svg:?}");
    let census = run("pets", &["why", "--format", "html", "--corpus", "-"]).expect_code(2);
    assert!(census.stderr.contains("has no `--format html`"), "{census:?}");
}
