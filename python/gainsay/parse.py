"""The readings of one sentence."""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

from gainsay import _display, _native
from gainsay.tree import Tree

if TYPE_CHECKING:
    from gainsay.parser import Parser
    from gainsay.why import Why

_LARGEST_BATCH = 256


class Reading(Tree):
    """One analysis of a whole sentence: the top node of its tree."""

    __slots__ = ("_parse", "_rank")

    def __init__(self, handle: _native.Tree, parse: Parse, rank: int) -> None:
        super().__init__(handle, parse._parser.grammar)
        self._parse, self._rank = parse, rank

    @property
    def probability(self) -> float | None:
        """Its share of the probability of all the sentence's readings, by the ranking model.

        It is None if the grammar has no model, or if the parser did not count the readings.
        """
        best = self._parse._handle.best_probability()
        return None if best is None else best * math.exp(self.score - self._parse[0].score)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Reading):
            return NotImplemented
        return self._parse is other._parse and self._rank == other._rank

    def __hash__(self) -> int:
        return hash((id(self._parse), self._rank))

    def __reduce__(self) -> tuple[Any, ...]:
        return operator.getitem, (self._parse, self._rank)


class Parse(Sequence[Reading]):
    """The readings of one sentence, best first, as a lazy sequence.

    It is empty, and so false, if the sentence has none. Where a limit stopped the parser, asking
    for what it did not find raises `LimitError`, so that a timeout cannot pass for a rejection.

    It prints as `gainsay parse` does. It is pickled as its parser and its sentence.

    >>> from gainsay import Grammar, Parser
    >>> parse = Parser(Grammar.from_string("S -> S S | 'a'")).parse(["a"] * 20)
    >>> len(parse), parse[500].span
    (1767263190, (0, 20))
    """

    __slots__ = ("_handle", "_parser", "_sentence", "_total")

    def __init__(self, handle: _native.Parse, parser: Parser, sentence: str | tuple[str, ...]):
        self._handle, self._parser, self._sentence = handle, parser, sentence
        self._total: int | None = None

    @property
    def input(self) -> str:
        """The sentence. If it was given as tokens, spaces join them."""
        return self._handle.input()

    @property
    def status(self) -> Literal["parsed", "no-parse", "unknown-word", "limit"]:
        """Whether the sentence has a reading, and if not, what kind of failure that is."""
        return self._handle.status()

    @property
    def total(self) -> int:
        """The number of readings. Unlike `len`, it can be more than `sys.maxsize`."""
        if self._total is None:
            self._total = self._handle.count()
        return self._total

    @property
    def unknown_words(self) -> list[str]:
        """The words that the grammar has no entry for."""
        return self._handle.unknown_words()

    @property
    def limit(self) -> str | None:
        """Which limit was reached, if one was."""
        return self._handle.limit()

    @property
    def warning(self) -> str | None:
        """Which trees are not among the readings, if a cycle of rules would give more."""
        return self._handle.warning()

    def why(self) -> Why:
        """Explain why there is no reading, or what tells the readings apart."""
        return self._parser.why(self._sentence)

    def to_json(self, id: int = 1) -> str:
        """The record that `gainsay batch` writes, with the listed readings."""
        return self._handle.to_json(id)

    def to_html(self) -> str:
        """A web page of the listed readings."""
        return self._handle.to_html()

    def to_svg(self) -> str:
        """A picture of the listed readings."""
        return self._handle.to_svg()

    def to_latex(self) -> str:
        """A LaTeX document of the listed readings."""
        return self._handle.to_latex()

    def __len__(self) -> int:
        if self.total > sys.maxsize:
            raise OverflowError(f"{self.total} readings are too many for len(); use .total")
        return self.total

    def __bool__(self) -> bool:
        return bool(self._handle.trees(0, 1))

    def __iter__(self) -> Iterator[Reading]:
        rank = 0
        while batch := self._handle.trees(rank, rank + min(max(rank, 1), _LARGEST_BATCH)):
            for handle in batch:
                yield Reading(handle, self, rank)
                rank += 1

    @overload
    def __getitem__(self, index: int) -> Reading: ...
    @overload
    def __getitem__(self, index: slice) -> list[Reading]: ...
    def __getitem__(self, index: int | slice) -> Reading | list[Reading]:
        if isinstance(index, slice):
            return self._slice(index)
        rank = operator.index(index)
        if rank < 0:
            rank += self.total
        found = self._handle.trees(rank, rank + 1) if 0 <= rank < sys.maxsize else []
        if not found:
            raise IndexError(f"no reading {index} of {self.input!r}: {self._summary()}")
        return Reading(found[0], self, rank)

    def _slice(self, index: slice) -> list[Reading]:
        # The first few readings can be had without counting them all.
        needs_total = any(it is not None and it < 0 for it in (index.start, index.stop, index.step))
        readings = []
        for rank in range(self.total if needs_total else sys.maxsize)[index]:
            found = self._handle.trees(rank, rank + 1)
            if not found:
                break
            readings.append(Reading(found[0], self, rank))
        return readings

    def _summary(self) -> str:
        return "; ".join(self._handle.problems()) or self._handle.summary()

    def __str__(self) -> str:
        return self._handle.to_text().rstrip()

    def __repr__(self) -> str:
        return f"<Parse {self.input!r}: {self._handle.summary()}>"

    def _repr_html_(self) -> str:
        return _display.frame(self.to_html())

    def __reduce__(self) -> tuple[Any, ...]:
        return self._parser.parse, (self._sentence,)
