"""Sentences from a meaning, or from the grammar alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, overload

from gainsay import _native
from gainsay._options import Options, require_positive
from gainsay.errors import LimitError
from gainsay.grammar import Grammar
from gainsay.mrs import Mrs
from gainsay.tree import Tree

if TYPE_CHECKING:
    from delphin.mrs import MRS

_FIRST_BATCH = 64


@dataclass(frozen=True)
class Realization:
    """A sentence with the meaning asked for. Its own `mrs` may say more than that."""

    text: str
    tree: Tree = field(repr=False)
    mrs: Mrs = field(repr=False)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Generation(Sequence[Realization]):
    """The sentences of one meaning: the best first, or without a ranking model the shortest.

    Attributes:
        has_more: whether there are more than the generator's `max_results`.
        limit: which limit was reached, if one was. The sentences found until then still stand.
        obstacles: why there is no sentence, if there is none.
    """

    sentences: list[Realization]
    has_more: bool
    limit: str | None
    obstacles: list[str]

    def __len__(self) -> int:
        return len(self.sentences)

    @overload
    def __getitem__(self, index: int) -> Realization: ...
    @overload
    def __getitem__(self, index: slice) -> list[Realization]: ...
    def __getitem__(self, index: int | slice) -> Realization | list[Realization]:
        return self.sentences[index]


class Generator:
    """Generates sentences with one grammar. Threads can share it, and it can be pickled.

    `max_results` is the most sentences for one meaning. The other options are those of `Parser`.
    """

    def __init__(
        self,
        grammar: Grammar,
        *,
        max_results: int = 10,
        guess: bool = False,
        timeout: float | None = 300,
        max_edges: int | None = None,
        max_memory: int | None = None,
    ) -> None:
        if not isinstance(grammar, Grammar):
            raise TypeError(f"expected a gainsay.Grammar, not {type(grammar).__name__}")
        require_positive(max_results=max_results, timeout=timeout)
        require_positive(max_edges=max_edges, max_memory=max_memory)
        self._grammar = grammar
        self._options = Options(
            max_results=max_results,
            count=True,
            guess=guess,
            timeout=timeout,
            max_words=None,
            max_edges=max_edges,
            max_memory=max_memory,
        )
        self._handle = _native.Generator(grammar._handle, self._options)

    @property
    def grammar(self) -> Grammar:
        """The grammar that it generates with."""
        return self._grammar

    def generate(self, meaning: Mrs | str | MRS) -> Generation:
        """The sentences of an `Mrs`, a text in SimpleMRS, or a `delphin.mrs.MRS`.

        Raises `LimitError` if a limit was reached before any was found.
        """
        found = self._handle.generate(_as_mrs(meaning)._handle)
        if found["limit"] and not found["sentences"]:
            raise LimitError(found["limit"])
        found["sentences"] = [
            Realization(text, Tree(tree, self._grammar), Mrs._of(mrs))
            for text, tree, mrs in found["sentences"]
        ]
        return Generation(**found)

    def sentences(self, max_words: int = 20) -> Iterator[str]:
        """Every sentence of the grammar up to a length, shortest first, and each once.

        >>> list(Generator(Grammar.from_string("S -> 'a' S 'b' | 'a' 'b'")).sentences(5))
        ['a b', 'a a b b']
        """
        require_positive(max_words=max_words)
        return self._lazily(max_words)

    def sample(self, count: int, *, max_words: int = 20, seed: int = 0) -> list[str]:
        """Distinct sentences at random. There are fewer if no new one turns up for long."""
        require_positive(count=count, max_words=max_words)
        found, limit = self._handle.sentences(max_words, count, seed % 2**64)
        if limit:
            raise LimitError(limit)
        return found

    def _lazily(self, max_words: int) -> Iterator[str]:
        # The library cannot pause a listing, so each round starts again and goes further. The
        # rounds grow fast enough that the repeated work is only a part of the whole.
        given, wanted = 0, _FIRST_BATCH
        while True:
            found, limit = self._handle.sentences(max_words, wanted, None)
            yield from found[given:]
            if limit:
                raise LimitError(limit)
            if len(found) < wanted:
                return
            given, wanted = wanted, wanted * 4

    def __repr__(self) -> str:
        return f"<Generator of {self._grammar.name}>"

    def __reduce__(self) -> tuple[Any, ...]:
        options: dict[str, Any] = dict(self._options)
        del options["count"], options["max_words"]
        return partial(Generator, **options), (self._grammar,)


def _as_mrs(meaning: Mrs | str | MRS) -> Mrs:
    if isinstance(meaning, Mrs):
        return meaning
    if isinstance(meaning, str):
        return Mrs(meaning)
    if not hasattr(meaning, "hcons"):
        raise TypeError(f"expected an MRS, not {type(meaning).__name__}")
    from delphin.codecs import simplemrs

    return Mrs(simplemrs.encode(meaning))
