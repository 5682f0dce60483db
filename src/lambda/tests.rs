use super::{Reducer, Term, TermError};

fn reduced(text: &str) -> Result<String, TermError> {
    Ok(Reducer::default().reduce(&Term::read(text)?)?.to_string())
}

#[test]
fn operators_group_and_print_as_in_nltk() {
    for (text, printed) in [
        ("a1 and b1 & c1 or not d1", "((a1 & b1 & c1) | -d1)"),
        ("p1 -> q1 -> r1 <-> s1", "(((p1 -> q1) -> r1) <-> s1)"),
        ("some x.exists y.see(x, y) & rain", "(exists x y.see(x,y) & rain)"),
        ("all x.x != y", "all x.-(x = y)"),
        (r"\x.\y.chase(x)(y)", r"(\x y.chase(x))(y)"),
        (r"\x.bark(x)(rex)", r"\x.bark(x)(rex)"),
    ] {
        assert_eq!(Term::read(text).unwrap().to_string(), printed);
    }
}

#[test]
fn reduction_avoids_capture() {
    assert_eq!(reduced(r"(\P.P(rex))(\x.bark(x))").unwrap(), "bark(rex)");
    assert_eq!(reduced(r"(\y.exists x.see(x,y))(x)").unwrap(), "exists z1.see(z1,x)");
    assert_eq!(reduced(r"(\y.\x.see(x,y,z1))(x)").unwrap(), r"\z2.see(z2,x,z1)");
    assert_eq!(reduced(r"(\x.\x.run(x))(rex)").unwrap(), r"\x.run(x)");
}

#[test]
fn a_term_with_no_normal_form_is_given_up() {
    assert_eq!(reduced(r"(\P.P(P))(\P.P(P))"), Err(TermError::Endless));
    assert_eq!(reduced(r"(\P.more(P(P)))(\P.more(P(P)))"), Err(TermError::TooLarge));
    assert_eq!(reduced(&format!("{}end", "one & ".repeat(5_000))), Err(TermError::TooLarge));
}

#[test]
fn faults_are_located() {
    let place = |text: &str| match Term::read(text) {
        Err(TermError::Syntax(_, place)) => place,
        other => panic!("{other:?}"),
    };
    assert_eq!(["bark(x", r"\dog.dog", "x(y)", "rain snow", ""].map(place), [6, 1, 1, 5, 0]);
    assert_eq!(place(&"(".repeat(100_000)), 256);
}
