"""The package's own API."""

import json
import subprocess
from pathlib import Path

import pytest

import gainsay
from gainsay import Generator, Grammar, Mrs, Parser, Structure

PAIRS = Grammar.from_string("S -> S S | 'a'")
SINGING = """
enum cat { noun, verb, clause }
enum per { first, third }
enum num { sg, pl }
type agr := [PER per, NUM num];
type sign := [CAT cat, AGR agr];
rule subject: [CAT clause, AGR #agr] -> [CAT noun, AGR #agr], [CAT verb, AGR #agr];
root sentence := [CAT clause];
root phrase := [CAT noun];
word "she" := [CAT noun, AGR [PER third, NUM sg]];
word "they" := [CAT noun, AGR [PER third, NUM pl]];
word "sing" := [CAT verb, AGR ~[PER third, NUM sg]];
"""


@pytest.fixture
def parser():
    return Parser(Grammar.from_string(SINGING))


def test_a_parse_has_what_the_command_prints():
    sentence = "Kim saw the dog in the park."
    output = subprocess.check_output(["gainsay", "parse", "--format", "json", sentence])
    record, parse = json.loads(output), Parser(Grammar.english()).parse(sentence)
    assert json.loads(parse.to_json()) == record and len(parse) == record["readings"] > 1
    assert [(it.derivation, str(it.mrs)) for it in parse] == [
        (it["derivation"], it["mrs"]) for it in record["results"]
    ]
    assert "<svg" in parse.to_svg() and "\\documentclass" in parse.to_latex()


@pytest.mark.parametrize("count", [True, False])
@pytest.mark.parametrize("listed", [1, 5, 42])
def test_readings_are_the_same_however_many_are_listed(listed, count):
    expected = [it.derivation for it in Parser(PAIRS, listed=100).parse(["a"] * 6)]
    parse = Parser(PAIRS, listed=listed, count=count).parse(["a"] * 6)
    assert parse[20].derivation == expected[20] and len(set(expected)) == len(parse) == 42
    assert [it.derivation for it in parse] == expected
    for part in [slice(3), slice(38, 99), slice(-3, None), slice(None, None, -9), slice(5, 2)]:
        assert [it.derivation for it in parse[part]] == expected[part]
    assert parse[-1] == parse[41] != parse[0] and parse.index(parse[7]) == 7
    for rank in [42, -43, 10**30]:
        with pytest.raises(IndexError, match="42 readings|at least"):
            parse[rank]


def test_more_readings_than_len_can_tell():
    parse = Parser(PAIRS).parse(["a"] * 40)
    assert parse and parse.total == 680425371729975800390 and len(parse[:12]) == 12
    with pytest.raises(OverflowError, match="total"):
        len(parse)


def test_failures(parser):
    assert (parser.parse("she sing").status, list(parser.parse("she sing"))) == ("no-parse", [])
    unknown = parser.parse("they sang")
    assert (unknown.status, unknown.unknown_words, bool(unknown)) == (
        "unknown-word",
        ["sang"],
        False,
    )
    assert not parser.parse("") and not parser.parse([])


def test_a_limit_cannot_pass_for_a_rejection():
    short, long = Parser(PAIRS, max_words=3).parse_many(["a a", "a a a a"])
    assert (len(short), long.status) == (1, "limit") and "3" in long.limit
    for question in (len, bool, list, lambda it: it[0]):
        with pytest.raises(gainsay.LimitError):
            question(long)


def test_a_root_can_be_chosen(parser):
    assert parser.parse("she") and not Parser(parser.grammar, root="sentence").parse("she")
    with pytest.raises(gainsay.InputError, match="did you mean `phrase`"):
        Parser(parser.grammar, root="phrases")


@pytest.mark.parametrize("threads", [None, 1, 7])
def test_parse_many_keeps_the_order(threads):
    sentences = (["a"] * (1 + n % 6) for n in range(60))
    counts = [len(it) for it in Parser(PAIRS).parse_many(sentences, threads=threads)]
    assert counts == [1, 1, 2, 5, 14, 42] * 10 and Parser(PAIRS).parse_many([]) == []


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Parser("a.cfg"), TypeError, "Grammar.load"),
        (lambda: Grammar("a.cfg"), TypeError, "Grammar.load"),
        (lambda: Parser(PAIRS, timeout=float("nan")), ValueError, "timeout"),
        (lambda: Parser(PAIRS, listed=0), ValueError, "listed"),
        (lambda: Parser(PAIRS).parse(b"a"), TypeError, "not bytes"),
        (lambda: Parser(PAIRS).parse(None), TypeError, "not NoneType"),
        (lambda: Parser(PAIRS).parse([("a", "DT")]), TypeError, "a token must be a string"),
        (lambda: Parser(PAIRS).parse("\ud800"), UnicodeEncodeError, "surrogate"),
        (lambda: Parser(PAIRS).parse_many("a a"), TypeError, "several sentences"),
        (lambda: Grammar.load("none.gsy"), gainsay.GrammarError, "none.gsy"),
        (lambda: Grammar.load("a.cfg", encoding="x"), gainsay.InputError, "known encoding"),
        (lambda: PAIRS.show("T"), gainsay.InputError, "nothing in the grammar"),
        (lambda: Structure("[A"), gainsay.InputError, "expected"),
        (lambda: Structure("[A a]") & "[A b]", gainsay.InconsistentError, "A"),
        (lambda: Generator(PAIRS).generate("[ RELS: < > ]"), gainsay.InputError, "cannot generate"),
    ],
)
def test_mistakes_get_clear_errors(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_an_error_has_its_place():
    Path("bad.gsy").write_text("type sign;\ntype noun := sing;")
    with pytest.raises(gainsay.GrammarError, match="type noun := sing") as caught:
        Grammar.load(Path("bad.gsy"))
    error = caught.value
    assert (error.file, error.line, error.column) == ("bad.gsy", 2, 14)
    assert error.diagnostics[0].place.text == "sing" and "sing" in error.message
    with pytest.raises(gainsay.InputError) as caught:
        Mrs("[ TOP: h0\n  RELS: oops")
    assert (caught.value.line, caught.value.column) == (2, 9)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("# a -> b\n\nS[A=a, B=b] -> 'a'", "string.cfg"),
        ("% start S\nS -> 'a' [1.0]", "string.cfg"),
        ("// a -> b\n" + SINGING, "string.gsy"),
        ("rule r: [] -> [], [];" + SINGING, "string.gsy"),
    ],
)
def test_the_format_of_a_string_is_recognised(text, name):
    assert Grammar.from_string(text).name == name


def test_trees(parser):
    tree = parser.parse("they sing")[0]
    assert [(it.name, it.kind, it.span) for it in tree.nodes()] == [
        ("subject", "rule", (0, 2)),
        ("they", "entry", (0, 1)),
        ("sing", "entry", (1, 2)),
    ]
    assert (tree.place.line, tree.words, tree.mrs, tree.term) == (7, ["they", "sing"], None, None)


def test_a_sign_is_a_mapping_and_a_structure(parser):
    they, sing = (it.structure for it in parser.parse("they sing")[0].children)
    assert dict(they["AGR"]) == {"PER": "third", "NUM": "pl"} and set(they) == {"CAT", "AGR"}
    assert they["AGR.NUM"] == they["AGR", "NUM"] == "pl" and they.at("AGR.NUM").is_a("num")
    assert "AGR.CASE" not in they and 3 not in they and they.get("CASE") is None
    assert len(sing.negative_constraints) == 1
    assert sing["AGR"].unify("[PER third]")["NUM"] == "pl"
    assert they["AGR"] == Structure("[PER third, NUM pl]", parser.grammar) != sing["AGR"]


def test_structures():
    shared = Structure("[A #1 & [B b], C #1, L < x, y >]")
    assert shared.is_shared("A", "C") and shared.members("L") == ["x", "y"]
    assert dict(Structure("[A a, B b, C c]").join("[A a, B c]")) == {"A": "a", "B": "b | c"}
    assert Structure("[A a, B b]").but("[B c]") == Structure("[B c, A a]")
    assert [Structure("[A ~a]").query(it) for it in ("[A ~a]", "[A a]", "[B b]")] == [
        True,
        False,
        None,
    ]
    either = Structure("[A a, B b, C c] | [A a, B c, C b]")
    assert len(either.alternatives) == 2 and either["A"] == "a"
    cyclic = Structure("#1 & [A #1]")
    assert cyclic["A"]["A"].is_shared("A", "A.A") and cyclic == cyclic["A"]


def test_why(parser):
    why = parser.parse("she sing").why()
    [violation] = why.explanations[0].violations
    assert (why.readings, violation.kind) == (0, "negation")
    assert violation.sources[0].place[1:] == (12, 31, "~[PER third, NUM sg]")
    assert json.loads(why.to_json())["explanations"][0]["violations"][0]["kind"] == violation.kind
    meant = parser.parse("they sing")[0].derivation.replace("they", "she")
    for answer in (parser.why("she sing", like="they sing"), parser.why("she sing", as_in=meant)):
        assert answer.explanations[0].violations[0].kind == "negation"


def test_meanings_and_generation(project):
    grammar = Grammar.load(project / "grammars/tdl/ace/config.tdl")
    mrs = Parser(grammar).parse("She watches him.")[0].mrs
    [verb] = [it for it in mrs.relations if it.arguments["ARG0"] == mrs.index]
    assert (verb.predicate, mrs.index.properties["TENSE"]) == ("_watch_v_rel", "pres")
    assert Mrs(mrs.to_text(indent=True)) == mrs
    generator = Generator(grammar)
    for meaning in (mrs, str(mrs), mrs.to_delphin()):
        assert generator.generate(meaning)[0].text == "She watches him"
    nothing = generator.generate(str(mrs).replace("watch", "blick"))
    assert not nothing and "blick" in nothing.obstacles[0]


def test_listing_and_sampling():
    generator = Generator(Grammar.from_string("S -> S 'a' | S 'b' | 'c'"))
    sentences = list(generator.sentences(9))
    assert len(sentences) == len(set(sentences)) == 511 and sentences == sorted(sentences, key=len)
    sample = generator.sample(5, max_words=9, seed=3)
    assert (
        sample == generator.sample(5, max_words=9, seed=3) and len(set(sample) & {*sentences}) == 5
    )
