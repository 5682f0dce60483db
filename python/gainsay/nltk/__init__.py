"""Parsers that stand in for NLTK's: change the import, and nothing else.

They take NLTK's grammar objects and give `nltk.Tree`s with NLTK's own labels. The trees are the
same, apart from their order and the numbers in the names of variables.

>>> from nltk import CFG
>>> parser = ChartParser(CFG.fromstring("S -> NP 'rows' \\n NP -> 'Ada'"))
>>> parser.parse_one(["Ada", "rows"])
Tree('S', [Tree('NP', ['Ada']), 'rows'])
"""

from gainsay.nltk.generation import generate
from gainsay.nltk.parsers import (
    ChartParser,
    EarleyChartParser,
    FeatureChartParser,
    FeatureEarleyChartParser,
    InsideChartParser,
    ViterbiParser,
    load_parser,
)
from gainsay.nltk.semantics import evaluate_sents, interpret_sents, parse_sents

__all__ = [
    "ChartParser",
    "EarleyChartParser",
    "FeatureChartParser",
    "FeatureEarleyChartParser",
    "InsideChartParser",
    "ViterbiParser",
    "evaluate_sents",
    "generate",
    "interpret_sents",
    "load_parser",
    "parse_sents",
]
