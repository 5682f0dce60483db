"""A chart parser for typed feature structure grammars in which a grammar can say no.

Load a `Grammar`, make a `Parser` for it, and ask for a sentence's readings, or why there are none:

>>> import gainsay
>>> parser = gainsay.Parser(gainsay.Grammar.english())
>>> [reading.label for reading in parser.parse("Kim sleeps.")]
['Root']
>>> parser.why("Kim sleep.").explanations[0].repair is not None
True

`gainsay.nltk` has parsers that stand in for NLTK's, and `gainsay.delphin` has processors for
PyDelphin. Only those two modules need those packages.
"""

from gainsay import _native
from gainsay.errors import (
    Diagnostic,
    GainsayError,
    GainsayWarning,
    GrammarError,
    InconsistentError,
    InputError,
    InternalError,
    LimitError,
    Place,
)
from gainsay.generator import Generation, Generator, Realization
from gainsay.grammar import Grammar
from gainsay.mrs import Mrs, Relation, Variable
from gainsay.parse import Parse, Reading
from gainsay.parser import Parser
from gainsay.structure import Structure
from gainsay.tree import Tree
from gainsay.why import Explanation, Source, Violation, Why

__version__: str = _native.VERSION

__all__ = [
    "Diagnostic",
    "Explanation",
    "GainsayError",
    "GainsayWarning",
    "Generation",
    "Generator",
    "Grammar",
    "GrammarError",
    "InconsistentError",
    "InputError",
    "InternalError",
    "LimitError",
    "Mrs",
    "Parse",
    "Parser",
    "Place",
    "Reading",
    "Realization",
    "Relation",
    "Source",
    "Structure",
    "Tree",
    "Variable",
    "Violation",
    "Why",
]
