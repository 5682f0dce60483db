"""An NLTK grammar as Gainsay has compiled it, kept for as long as the grammar object lives."""

from __future__ import annotations

import weakref
from collections.abc import Hashable, Iterable
from typing import Any

from nltk.grammar import CFG, PCFG, FeatureGrammar, Nonterminal, Production

from gainsay.errors import GrammarError
from gainsay.grammar import Grammar
from gainsay.nltk._notation import Unsupported, Writer
from gainsay.parser import Parser

# The reader warns in these words where a rule tests a lambda term that has yet to be reduced.
_TESTS_A_TERM = "NLTK reduces the value first"
# Line 1 names the start symbol.
_FIRST_PRODUCTION_LINE = 2
# NLTK has no limit on the length of a sentence.
_MAX_WORDS = 100_000


class Compiled:
    """The text has one production on each line, so a node's line tells which production made it.

    With `is_ranked`, the text has the probabilities, and like NLTK's probabilistic parsers it leaves
    out empty productions.
    """

    def __init__(self, grammar: CFG, start: Nonterminal, is_ranked: bool) -> None:
        self.has_features = isinstance(grammar, FeatureGrammar)
        writer = Writer(self.has_features)
        lines: dict[str, Production] = {}
        for production in grammar.productions():
            if is_ranked and not production.rhs():
                continue
            line = writer.production(production)
            if line not in lines or (is_ranked and production.prob() > lines[line].prob()):
                lines[line] = production
        texts = [
            f"{line} [{min(float(production.prob()), 1.0)!r}]" if is_ranked else line
            for line, production in lines.items()
        ]
        texts.insert(0, f"% start {writer.nonterminal(start)}")
        self.grammar = _read(texts, "fcfg" if self.has_features else "cfg")
        places = (it.place for it in self.grammar.warnings if _TESTS_A_TERM in it.message)
        self._term_tests = [texts[place.line - 1] for place in places if place]
        self.has_exact_labels = writer.is_lossless
        self.words = writer.words
        self._productions = list(lines.values())
        self._parsers: dict[tuple[int, float | None], Parser] = {}

    def require_same_trees(self) -> None:
        if self._term_tests:
            raise Unsupported(f"`{self._term_tests[0]}` tests a term, tuple or set")

    def productions_on(self, lines: Iterable[int]) -> list[Production]:
        return [self._productions[line - _FIRST_PRODUCTION_LINE] for line in lines]

    def spell(self, tokens: Iterable[Hashable]) -> list[str]:
        return [self.words.of_input(token) for token in tokens]

    def parser(self, listed: int, timeout: float | None) -> Parser:
        key = listed, timeout
        if key not in self._parsers:
            self._parsers[key] = Parser(
                self.grammar, listed=listed, count=False, timeout=timeout, max_words=_MAX_WORDS
            )
        return self._parsers[key]


def _read(lines: list[str], extension: str) -> Grammar:
    try:
        return Grammar.from_strings({f"productions.{extension}": "\n".join(lines)})
    except GrammarError as error:
        where = f", in `{lines[error.line - 1]}`" if error.line else ""
        raise Unsupported(error.message + where) from None


# Programs often make a new parser for each sentence, and some change a grammar's start symbol.
_cache: weakref.WeakKeyDictionary[CFG, dict[tuple[Any, ...], Compiled | str]]
_cache = weakref.WeakKeyDictionary()


def compile_grammar(grammar: CFG, start: Nonterminal, is_ranked: bool = False) -> Compiled:
    """Raises `Unsupported` if the grammar cannot be written in a way that Gainsay reads."""
    if not isinstance(grammar, CFG):
        raise TypeError(f"expected an NLTK grammar, not {type(grammar).__name__}")
    if is_ranked and not isinstance(grammar, PCFG):
        raise ValueError("The grammar must be probabilistic PCFG")
    versions = _cache.setdefault(grammar, {})
    key = start, is_ranked, len(grammar.productions())
    if key not in versions:
        try:
            versions[key] = Compiled(grammar, start, is_ranked)
        except Unsupported as cause:
            versions[key] = str(cause)
    compiled = versions[key]
    if isinstance(compiled, str):
        raise Unsupported(compiled)
    return compiled
