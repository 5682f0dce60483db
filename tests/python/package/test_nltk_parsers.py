"""`gainsay.nltk` against NLTK itself."""

import gc
import itertools
import pickle
import random
import weakref
from pathlib import Path

import nltk
import pytest
from nltk import CFG, PCFG, Nonterminal, Production, Tree
from nltk.featstruct import TYPE, CustomFeatureValue, UnificationFailure
from nltk.grammar import FeatStructNonterminal, FeatureGrammar
from nltk.parse import chart, featurechart
from nltk.parse.generate import generate
from nltk.sem import Assignment, Model, Valuation, Variable, drt
from nltk_trees import shapes

import gainsay
import gainsay.nltk as ours

# A parser that leaves its work to NLTK warns, and would pass every comparison.
pytestmark = pytest.mark.filterwarnings("error::gainsay.GainsayWarning")

GRAMMARS = Path(__file__).resolve().parents[3] / "grammars/nltk"
AGREEMENT = """
S -> NP[NUM=?n] V[NUM=?n]
NP[NUM=?n] -> 'the' N[NUM=?n]
N[NUM=sg] -> 'oar'
N[NUM=pl] -> 'oars'
V[NUM=sg] -> 'creaks'
V[NUM=pl] -> 'creak'
"""
NETS = """
VP -> 'mend' NP [0.6] | VP PP [0.4]
NP -> 'nets' [0.5] | 'deck' [0.3] | NP PP [0.2]
PP -> 'on' NP [1.0]
"""


def compare(grammar, sentences, name="FeatureChartParser", **options):
    """Returns the number of trees, so that a test can tell that it compared some."""
    parser, reference = (getattr(it, name)(grammar, **options) for it in (ours, nltk))
    total = 0
    for sentence in sentences:
        tokens = sentence.split() if isinstance(sentence, str) else sentence
        expected = shapes(reference.parse(tokens))
        assert shapes(parser.parse(tokens)) == expected, tokens
        total += expected.total()
    return total


def category(name, **features):
    return FeatStructNonterminal({TYPE: name, **features})


def test_the_comparison_tells_trees_apart():
    def of(label):
        return shapes([Tree(FeatStructNonterminal(label), [])])

    assert of("S[A=?x, B=<\\y.fly(y)>]") == of("S[A=?z2, B=<\\z7.fly(z7)>]")
    assert of("S[A=?x, B=?x]") != of("S[A=?x, B=?y]")
    assert of("S[A=(1)[], B->(1)]") != of("S[A=[], B=[]]")
    assert of("S[A=b]") != of("S[A=c]")


@pytest.mark.parametrize("name", ["harbour.fcfg", "questions.fcfg", "timetable.fcfg"])
def test_the_example_grammars(name):
    path = GRAMMARS / name
    lines = path.with_suffix(".txt").read_text().splitlines()
    sentences = [it.split(":")[-1].strip("* ") for it in lines if it and not it.startswith("#")]
    assert compare(FeatureGrammar.fromstring(path.read_text()), sentences) >= 5


def random_grammar(draw, has_terms):
    def label(name, meaning, variables=("?x", "?y")):
        features = [
            f"N={draw.choice(['sg', 'pl', *variables])}",
            f"M={draw.choice(['sg', '3', 'None', *variables])}",
            f"G={draw.choice(['[P=1]', '[Q=?q]', '?g', '?h'])}",
            draw.choice(["+W", "-W", "L=[a, ?l]"]),
        ]
        chosen = [it for it in features if draw.random() < 0.4] + [meaning] * has_terms
        return f"{name}[{', '.join(chosen)}]" + draw.choice([""] * 9 + ["/X"])

    lines = ["% start S"]
    for mother, below in [("S", "AXY"), ("S", "AXY"), ("A", "XY"), ("A", "XY")]:
        daughters = draw.choices(below, k=draw.choice([1, 2, 2]))
        arguments = ",".join(f"?s{n}" for n in range(len(daughters)))
        right = [label(it, f"SEM=?s{n}") for n, it in enumerate(daughters)]
        lines.append(f"{label(mother, f'SEM=<join({arguments})>')} -> {' '.join(right)}")
    for word, name in itertools.product(["ka", "lo"], "XY"):
        lines.append(f"{label(name, f'SEM=<exists x.{word}(x)>', ())} -> '{word}'")
    return FeatureGrammar.fromstring("\n".join(lines))


@pytest.mark.parametrize("has_terms", [False, True])
def test_random_grammars(has_terms):
    draw = random.Random(1)
    sentences = ["ka", "ka lo", "lo lo", "lo ka ka"]
    assert sum(compare(random_grammar(draw, has_terms), sentences) for _ in range(25)) > 25


@pytest.mark.parametrize(
    "features",
    [
        "A=(1)[B=b], C->(1)",
        "A=(1)[B->(1)]",
        "A='1', B=1, C='+', D='None', E=None, F=-4, G='', H='it\\'s \"x\" \\\\ é\\n'",
        "A=[p, [Q=q], ?v], FIRST=f, B=[]",
        "A=(a, 1), B={b, c}, C={/}, D=(), E=(?x + a), F={?y + {z}}",
        "A=NP[B=b]/PP[+C]",
    ],
)
def test_values_come_through_unchanged(features):
    text = f"% start S\nS[V=?v] -> X[V=?v]\nX[V=[{features}]] -> 'x'"
    assert compare(FeatureGrammar.fromstring(text), ["x"]) == 1


def test_one_and_true_unify_and_print_as_written():
    text = "S -> X[F=?f] Y[F=?f]\nX[F=1] -> 'x'\nY[+F] -> 'y'\nY[F=0] -> 'z'"
    assert compare(FeatureGrammar.fromstring(text), ["x y", "x z"]) == 1


@pytest.mark.parametrize("name", ["FeatureChartParser", "FeatureEarleyChartParser"])
def test_gaps_and_an_empty_sentence(name):
    text = "S -> 'who' S/NP |\nS/?x -> 'we' VP/?x\nVP/?x -> 'see' NP/?x\nNP/NP ->"
    assert compare(FeatureGrammar.fromstring(text), ["who we see", "we see", []], name) == 2


@pytest.mark.parametrize("name", ["ChartParser", "EarleyChartParser"])
def test_a_plain_grammar_with_more_trees_than_are_listed(name):
    assert compare(CFG.fromstring("S -> S S | 'a'"), ["a a a a a a a"], name) == 132


def test_symbols_and_words_that_no_file_could_have():
    words = [
        "New York",
        " ",
        "'\"",
        "e\u0301",
        "é",
        "’",
        "'",
        ("dog", "NN"),
        3,
        "3",
        "\n",
        "#",
        "|",
    ]
    symbols = [
        "PRP$",
        ",",
        "S|<A-B>",
        ("x", 1),
        "-NONE-",
        "a b",
        "A->B",
        "[",
        7,
        "%",
        "é",
        "ǂ",
        "X",
    ]
    top = Nonterminal("")
    productions = [Production(top, [Nonterminal(it)]) for it in symbols]
    productions += [Production(Nonterminal(a), [b]) for a, b in zip(symbols, words, strict=True)]
    sentences = [[word] for word in words]
    assert compare(CFG(top, productions), sentences, "ChartParser") == len(words)


def test_a_feature_grammar_built_by_hand():
    value = Variable("v")
    entries = {"a": 1.5, "b": 2.5, "c": ("x", "y"), "d": category("D"), "e": 10**50}
    word = lambda it: category("PRP$", **{"odd name": it})
    productions = [Production(category("1", V=value), [word(value), word(value)])]
    productions += [Production(word(it), [form]) for form, it in entries.items()]
    sentences = [[a, b] for a in entries for b in entries]
    assert compare(FeatureGrammar(category("1"), productions), sentences) == 5


def test_drt_terms_keep_their_classes():
    text = r"""
    % start S
    S[SEM=<?np(?v)>] -> NP[SEM=?np] V[SEM=?v]
    NP[SEM=<\P.(DRS([x],[gull(x)]) + P(x))>] -> 'gulls'
    V[SEM=<\x.DRS([],[cry(x)])>] -> 'cry'
    """
    grammar = FeatureGrammar.fromstring(text, logic_parser=drt.DrtParser())
    assert compare(grammar, ["gulls cry"]) == 1
    meaning = ours.FeatureChartParser(grammar).parse_one(["gulls", "cry"]).label()["SEM"]
    assert str(meaning.fol()) == "exists x.(gull(x) & cry(x))"


def test_binding_operators_get_a_new_variable_for_each_word():
    grammar = FeatureGrammar.fromstring(r"""
    % start S
    S[CORE=<see(?a,?b)>, BO={?s+?t}] -> NP[CORE=?a, BO=?s] 'sees' NP[CORE=?b, BO=?t]
    NP[CORE=<@x>, BO={<bo(\P.P(ada),@x)>}] -> 'Ada'
    """)
    options = {"chart_class": featurechart.InstantiateVarsChart}
    assert compare(grammar, ["Ada sees Ada"], **options) == 1
    tree = ours.FeatureChartParser(grammar, **options).parse_one(["Ada", "sees", "Ada"])
    assert len(tree.label()["CORE"].free()) == len(tree.label()["BO"]) == 2


def test_meanings_are_evaluated_in_a_model():
    grammar = FeatureGrammar.fromstring((GRAMMARS / "harbour.fcfg").read_text())
    valuation = Valuation.fromstring("ada => a\nbo => b\nwait => {a}")
    arguments = ["Ada waits", "Bo waits"], grammar, Model(valuation.domain, valuation)
    found = ours.evaluate_sents(*arguments, Assignment(valuation.domain))
    assert [truth for [(_, _, truth)] in found] == [True, False]
    assert ours.interpret_sents(*arguments[:2]) == nltk.sem.interpret_sents(*arguments[:2])


@pytest.mark.parametrize("name", ["ViterbiParser", "InsideChartParser"])
def test_probabilities(name):
    grammar = PCFG.fromstring(NETS)
    for tokens in [["mend", "nets", "on", "deck"], ["mend", "nets"], ["nets"]]:
        found, expected = (getattr(it, name)(grammar).parse_all(tokens) for it in (ours, nltk))
        assert found == expected
        assert list(map(str, found)) == list(map(str, expected))


def test_a_grammar_induced_from_trees():
    trees = ["(S (NP (NP (PRP$ her) (NN 's))) (, ,))", "(S (NP (NN 's)) (, ,) (`` \"))"]
    productions = [it for tree in trees for it in Tree.fromstring(tree).productions()]
    grammar = nltk.induce_pcfg(Nonterminal("S"), productions)
    assert compare(grammar, ["her 's ,", "her 's , \"", ", ,"], "ViterbiParser") == 2


def test_the_methods_of_every_nltk_parser():
    grammar = FeatureGrammar.fromstring(AGREEMENT)
    parser, good, bad = ours.FeatureChartParser(grammar), ["the", "oar", "creaks"], ["the", "oar"]
    assert isinstance(parser, nltk.FeatureChartParser) and parser.grammar() is grammar
    tree = nltk.FeatureChartParser(grammar).parse_one(good)
    assert parser.parse_one(iter(good)) == tree and parser.parse_one(bad) is None
    assert [list(it) for it in parser.parse_sents([good, bad])] == [[tree], []]
    assert list(parser.chart_parse(good).parses(grammar.start())) == parser.parse_all(good)
    assert type(parser.parse_one(good, tree_class=nltk.ParentedTree)[0]) is nltk.ParentedTree
    assert pickle.loads(pickle.dumps(parser)).parse_one(good) == tree
    assert hash(parser.parse_one(good).label()) == hash(tree.label())
    with pytest.raises(ValueError, match="does not cover some of the input words: \"'sail'\""):
        parser.parse(["the", "sail"])


def test_nltk_does_none_of_the_work(monkeypatch):
    monkeypatch.delattr(chart.ChartParser, "chart_parse")
    parser = ours.ChartParser(CFG.fromstring("S -> S S | 'a'"), chart.TD_STRATEGY, 0, use_agenda=0)
    assert parser.parse_one(["a"] * 40).leaves() == ["a"] * 40


def test_a_tree_too_deep_for_recursion():
    chain = [f"N{n} -> N{n + 1}" for n in range(1100)]
    parser = ours.ChartParser(CFG.fromstring("\n".join([*chain, "N1100 -> 'a'"])), max_time=None)
    assert parser.parse_one(["a"]).label() == "N0"


def test_a_time_limit():
    parser = ours.ChartParser(CFG.fromstring("S -> S S | 'a'"), max_time=1e-6)
    with pytest.raises(TimeoutError):
        parser.parse(["a"] * 100)


def test_a_trace_is_nltks(capsys):
    outputs = []
    for module in (ours, nltk):
        parser = module.FeatureChartParser(FeatureGrammar.fromstring(AGREEMENT), trace=1)
        outputs.append((parser.parse_all(["the", "oar", "creaks"]), capsys.readouterr().out))
    assert outputs[0] == outputs[1] and "[---" in outputs[0][1]


class AnyValue(CustomFeatureValue):
    def unify(self, other):
        return UnificationFailure if other == "no" else self

    def __hash__(self):
        return 0

    def __eq__(self, other):
        return isinstance(other, AnyValue)


@pytest.mark.parametrize(
    ("grammar", "cause"),
    [
        (
            FeatureGrammar.fromstring(
                "S -> X[T=<fly(ada)>]\nX[T=<?p(ada)>] -> Y[T=?p]\nY[T=<\\x.fly(x)>] -> 'x'"
            ),
            "tests a term",
        ),
        (
            FeatureGrammar(
                category("S", F="yes"), [Production(category("S", F=AnyValue()), ["x"])]
            ),
            "AnyValue unify in their own way",
        ),
    ],
)
def test_what_gainsay_cannot_run_is_left_to_nltk(grammar, cause):
    with pytest.warns(gainsay.GainsayWarning, match=cause):
        assert compare(grammar, ["x"]) == 1


def test_a_cycle_is_warned_of():
    parser = ours.ChartParser(CFG.fromstring("A -> B | 'a'\nB -> A"))
    with pytest.warns(gainsay.GainsayWarning, match="cycle"):
        assert parser.parse_all(["a"]) == [Tree("A", ["a"])]


def test_a_changed_start_symbol_is_noticed_and_a_grammar_is_let_go():
    grammar = CFG.fromstring("S -> N 'b'\nN -> 'a'")
    parser = ours.ChartParser(grammar)
    assert parser.parse_all(["a"]) == []
    grammar._start = Nonterminal("N")
    assert parser.parse_all(["a"]) == [Tree("N", ["a"])]
    reference = weakref.ref(grammar)
    del grammar, parser
    gc.collect()
    assert reference() is None


def test_load_parser_and_why(tmp_path, monkeypatch):
    monkeypatch.setattr(nltk.data, "path", [str(tmp_path)])
    for name, text in [("oars.fcfg", AGREEMENT), ("nets.pcfg", NETS), ("a.cfg", "S -> 'a'")]:
        Path(name).write_text(text)
    assert type(ours.load_parser("a.cfg")) is ours.ChartParser
    assert type(ours.load_parser("nets.pcfg")) is ours.InsideChartParser
    assert type(ours.load_parser("nets.pcfg", parser=nltk.ViterbiParser)) is ours.ViterbiParser
    top_down = nltk.FeatureTopDownChartParser
    assert type(ours.load_parser("oars.fcfg", parser=top_down)) is top_down

    parser = ours.load_parser("oars.fcfg")
    [violation] = parser.why(["the", "oars", "creaks"]).explanations[0].violations
    assert {("oars.fcfg", 5), ("oars.fcfg", 6)} <= {it.place[:2] for it in violation.sources}
    why = ours.FeatureChartParser(parser.grammar()).why(["the", "oars", "creaks"])
    assert "N[NUM=pl] -> 'oars'" in str(why)


def test_generation():
    plain = CFG.fromstring("S -> 'a' S | N\nN -> 'b' | 'New York'")
    for options in [{"depth": 5}, {"n": 3, "depth": 6}, {"start": Nonterminal("N")}]:
        assert list(ours.generate(plain, **options)) == list(generate(plain, **options))
    assert sorted(ours.generate(plain, max_words=1)) == [["New York"], ["b"]]

    grammar = FeatureGrammar.fromstring(AGREEMENT)
    agreeing = [["the", "oar", "creaks"], ["the", "oars", "creak"]]
    assert sorted(ours.generate(grammar)) == list(ours.generate(grammar, depth=9)) == agreeing
    assert list(ours.generate(grammar, category("NP", NUM="pl"))) == [["the", "oars"]]
    endless = FeatureGrammar.fromstring("S -> S 'a' | S 'b' | 'c'")
    assert len({tuple(it) for it in ours.generate(endless, n=300)}) == 300
