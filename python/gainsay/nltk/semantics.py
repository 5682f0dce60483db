"""The functions of `nltk.sem.util` that make a parser of their own, and so need a stand-in too."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from nltk.grammar import FeatureGrammar
from nltk.sem import Assignment, Expression, Model, root_semrep
from nltk.tree import Tree

from gainsay.nltk.parsers import FeatureChartParser, load_parser


def parse_sents(
    inputs: Iterable[str], grammar: FeatureGrammar | str, trace: int = 0
) -> list[list[Tree]]:
    """The trees of each sentence. The grammar is an object, or a name for `load_parser`."""
    if isinstance(grammar, FeatureGrammar):
        parser = FeatureChartParser(grammar)
    else:
        parser = load_parser(grammar, trace=trace)
    return [list(parser.parse(sentence.split())) for sentence in inputs]


def interpret_sents(
    inputs: Iterable[str], grammar: FeatureGrammar | str, semkey: str = "SEM", trace: int = 0
) -> list[list[tuple[Tree, Expression]]]:
    """The trees of each sentence, each with its meaning."""
    parses = parse_sents(inputs, grammar, trace)
    return [[(tree, root_semrep(tree, semkey)) for tree in trees] for trees in parses]


def evaluate_sents(
    inputs: Iterable[str],
    grammar: FeatureGrammar | str,
    model: Model,
    assignment: Assignment,
    trace: int = 0,
) -> list[list[tuple[Tree, Expression, Any]]]:
    """The trees of each sentence, each with its meaning and the value of that in a model."""
    return [
        [(tree, term, model.evaluate(str(term), assignment, trace=trace)) for tree, term in pairs]
        for pairs in interpret_sents(inputs, grammar)
    ]
