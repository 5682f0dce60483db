"""Parsing sentences, and asking why one fails."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from gainsay import _native
from gainsay._options import Options, require_positive
from gainsay.grammar import Grammar
from gainsay.parse import Parse
from gainsay.why import Why

Sentence = str | Iterable[str]


class Parser:
    """Parses sentences with one grammar. It remembers the words that it has met, so keep it.

    Threads can share it, and it can be pickled.

    Args:
        root: the root that readings must fit, in place of the grammar's own choice.
        listed: how many of the best readings are unpacked at once, and drawn. The others are
            unpacked when they are asked for.
        count: whether to count the readings at once, or only if `len` asks for that.
        guess: whether the grammar may guess at words that it does not know.
        timeout: the most seconds for one sentence, or None for no limit.
        max_words, max_edges, max_memory: the other limits for one sentence, memory in bytes. The
            defaults are those of the `gainsay` command.
    """

    def __init__(
        self,
        grammar: Grammar,
        *,
        root: str | None = None,
        listed: int = 10,
        count: bool = True,
        guess: bool = False,
        timeout: float | None = 300,
        max_words: int | None = None,
        max_edges: int | None = None,
        max_memory: int | None = None,
    ) -> None:
        if not isinstance(grammar, Grammar):
            raise TypeError(
                f"expected a gainsay.Grammar, not {type(grammar).__name__}: use Grammar.load for"
                " a path, and the parsers of gainsay.nltk for NLTK's grammar objects"
            )
        require_positive(listed=listed, timeout=timeout, max_words=max_words)
        require_positive(max_edges=max_edges, max_memory=max_memory)
        self._grammar, self._root = grammar, root
        self._options = Options(
            max_results=listed,
            count=count,
            guess=guess,
            timeout=timeout,
            max_words=max_words,
            max_edges=max_edges,
            max_memory=max_memory,
        )
        self._handle = _native.Parser(grammar._handle, root, self._options)

    @property
    def grammar(self) -> Grammar:
        """The grammar that it parses with."""
        return self._grammar

    def parse(self, sentence: Sentence) -> Parse:
        """Find the readings of a string, which the grammar cuts into tokens, or of a list of tokens.

        >>> parser = Parser(Grammar.from_string("S -> S S | 'a'"))
        >>> len(parser.parse("a a a a")), len(parser.parse(["a", "a"]))
        (5, 1)
        """
        sentence = _checked(sentence)
        return Parse(self._handle.parse(sentence), self, sentence)

    def parse_many(
        self, sentences: Iterable[Sentence], *, threads: int | None = None
    ) -> list[Parse]:
        """Parse sentences side by side, by default on every core. The results are in their order."""
        if isinstance(sentences, str):
            raise TypeError("parse_many takes several sentences; use parse for one string")
        require_positive(threads=threads)
        checked = [_checked(sentence) for sentence in sentences]
        handles = self._handle.parse_many(checked, threads)
        return [Parse(it, self, sentence) for it, sentence in zip(handles, checked, strict=True)]

    def why(
        self,
        sentence: Sentence,
        *,
        like: str | None = None,
        as_in: str | None = None,
        explanations: int = 3,
        effort: int = 1,
    ) -> Why:
        """Explain why a sentence has no reading, or what tells its readings apart.

        Args:
            like: a similar sentence that parses. The answer says where its tree fails for this one.
            as_in: the derivation that was meant, as `Tree.derivation` gives it.
            explanations: the most to give.
            effort: how many times the usual budget the search may take.
        """
        if like is not None and as_in is not None:
            raise ValueError("give either like or as_in, not both")
        require_positive(explanations=explanations, effort=effort)
        return Why(self._handle.why(_checked(sentence), like, as_in, explanations, effort))

    def __repr__(self) -> str:
        return f"<Parser of {self._grammar.name}>"

    def __reduce__(self) -> tuple[Any, ...]:
        options: dict[str, Any] = {**self._options, "root": self._root}
        options["listed"] = options.pop("max_results")
        return partial(Parser, **options), (self._grammar,)


def _checked(sentence: Sentence) -> str | tuple[str, ...]:
    if isinstance(sentence, str):
        return sentence
    if isinstance(sentence, bytes) or not hasattr(sentence, "__iter__"):
        kind = type(sentence).__name__
        raise TypeError(f"a sentence is a string or a list of strings, not {kind}")
    tokens = tuple(sentence)
    for token in tokens:
        if not isinstance(token, str):
            raise TypeError(f"a token must be a string, not {token!r}")
    return tokens
