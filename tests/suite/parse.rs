use crate::support::Scratch;

#[test]
fn the_built_in_grammar_works_in_any_folder() {
    let run = Scratch::new().run(&["parse", "--format", "json", "kim sleeps"]).expect_code(0);
    assert_eq!(run.records()[0]["status"], "parsed");
}
