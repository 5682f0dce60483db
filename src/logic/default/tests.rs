use crate::query::testing::{ZOO, check};

#[test]
fn untyped_defaults_follow_extension_and_difference() {
    check(
        "",
        "[A x, B y] but [A z] ==> [A z, B y]
         [A x] but [A] ==> [A]
         [A.B x] but [A y] ==> [A y]
         [A x] but [A.B y] ==> [A.B y]
         [A x, B y] but [A = B] ==> [A #1, B #1]
         [A = B, A.C x] but [B.C y] ==> [A [A #1, B #2, C x], B [A #1, B #2, C y]]
         [A = B] but [B.B x, A.A.C y] ? [A.A.B = B.A.B, B.A.C] ==> true
         [A x] but [A y] but [B z] ==> [A y, B z]
         ([A x] | [B x]) but [A y] ==> [A y]
         [A x, A y] but top ==> fail: nothing can satisfy it",
    );
}

#[test]
fn negative_information_gives_way_and_overrides() {
    check(
        "",
        "~[A] & ~[B] but [A] ==> [A] & ~[B]
         [A x, B y] but ~[A] ==> [B y] & ~[A]
         [A != B] but [A = B] ==> [A #1, B #1]
         [A != B] but [A = C] ==> [A #1, C #1, A != B]
         ([A x] => [B y]) but [A x, B z] ==> [A x, B z]
         ([A x] => [B y]) but [A x] ==> [A x, B y]
         [A x, B y, C z] but ~[A x, B y] ==> [A, B, C z] & ~[A x, B y]",
    );
}

#[test]
fn no_path_to_a_shared_value_is_favoured() {
    check(
        "",
        "[A = B, A.C x] but ~[A = B] ? [A.C x, B.C x] ==> true
         [A = B, A != C] but [A.D x] ? [A != C, B != C] ==> true
         equivalent([A = B, A x] but ~[B x], [B = A, B x] but ~[B x]) ==> true",
    );
}

#[test]
fn a_clause_goes_with_the_value_that_it_is_about() {
    check("", "[A.B != C] but [A x] ==> [A x, C]");
}

#[test]
fn what_types_add_is_never_overridden_and_blocks_nothing() {
    check(
        ZOO,
        "[SIZE small, OPEN +] but aviary ==> aviary[SIZE small]
         aviary[SIZE small] but [OPEN +] ==> [SIZE small, OPEN +]
         aviary but [SIZE large] ==> aviary[SIZE large]
         [SIZE small] but [SIZE size] ==> pen
         [EAST.SIZE small, WEST.SIZE large, EAST.OPEN +] but mirror ==> mirror[EAST.OPEN +]
         ([EAST = WEST] but [EAST.OPEN -]) & [EAST.SIZE small] ? [WEST.SIZE small] ==> true
         ([EAST = WEST] but [EAST.OPEN -]) & [EAST.PERCH small] ? [WEST.PERCH small] ==> true
         [EAST = WEST] but [EAST.OPEN -] ? [WEST.OPEN -] ==> unknown",
    );
}

#[test]
fn lexical_defaults_apply_in_order_to_what_satisfies_them() {
    let defaults = r#"
        default first: [OPEN -] => [SIZE small];
        default second: [SIZE small] => ~[NEXT];
        default late: pen => [OPEN -];
        word "shut" := [OPEN -];
        word "big" := [OPEN -, SIZE large];
        word "vague" := pen;
        word "reasoned" := pond & [SIZE ~large];"#;
    check(
        &format!("{ZOO} {defaults}"),
        "entry(shut) ==> [SIZE small, OPEN -] & ~[NEXT]
         entry(big) ==> [SIZE large, OPEN -]
         entry(vague) ==> [OPEN -]
         entry(reasoned) ==> pond[SIZE ~large, OPEN -]",
    );
    let pending = r#"default d: [OPEN +, SIZE small] => [NEXT];
                     default e: ~[OPEN +, SIZE small] => [NEXT.OPEN +];
                     word "w" := pen & ~[OPEN +, SIZE small];"#;
    check(&format!("{ZOO} {pending}"), "entry(w) ? [NEXT.OPEN +] ==> true");
}
