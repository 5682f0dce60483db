"""A derivation, node by node."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Literal

from gainsay import _display, _native
from gainsay.errors import Place
from gainsay.grammar import Grammar
from gainsay.mrs import Mrs
from gainsay.structure import Structure

if TYPE_CHECKING:
    from delphin.derivation import Derivation
    from delphin.mrs import MRS


class Tree:
    """A node of a derivation, with all that is under it. It prints as `gainsay parse` draws it.

    >>> from gainsay import Parser
    >>> grammar = Grammar.from_string("S -> NP[NUM=sg] 'rows' \\n NP[NUM=sg] -> 'Ada'")
    >>> subject = Parser(grammar).parse("Ada rows")[0].children[0]
    >>> subject.label, subject.words, subject.structure["NUM"]
    ('NP', ['Ada'], 'sg')
    """

    __slots__ = ("_grammar", "_handle")

    def __init__(self, handle: _native.Tree, grammar: Grammar) -> None:
        self._handle, self._grammar = handle, grammar

    @property
    def kind(self) -> Literal["rule", "lexical-rule", "entry", "literal"]:
        """What made it. A literal is a word that a rule names among its daughters."""
        return self._handle.kind()

    @property
    def name(self) -> str:
        """The name of its rule or entry. For a literal, the word."""
        return self._handle.name()

    @property
    def label(self) -> str | None:
        """What the grammar calls its sign, such as `NP`, if it calls it anything."""
        return self._handle.label()

    @property
    def place(self) -> Place | None:
        """Where its rule or entry is defined."""
        place = self._handle.place()
        return Place(*place) if place else None

    @property
    def span(self) -> tuple[int, int]:
        """The positions before and after it. The first word of a sentence has `(0, 1)`."""
        return self._handle.span()

    @property
    def score(self) -> float:
        """What the ranking model gives it, or in a PCFG the logarithm of its probability."""
        return self._handle.score()

    @property
    def children(self) -> list[Tree]:
        """Its daughters, left to right."""
        return [Tree(child, self._grammar) for child in self._handle.children()]

    @property
    def words(self) -> list[str]:
        """The tokens that it covers."""
        return self._handle.words()

    @property
    def structure(self) -> Structure:
        """Its sign, as its own daughters make it: nothing that a rule above adds is in it."""
        return Structure._of_nodes(self._handle.structures(), self._grammar)

    @property
    def mrs(self) -> Mrs | None:
        """Its meaning in Minimal Recursion Semantics, if the grammar gives it one."""
        handle = self._handle.mrs()
        return Mrs._of(handle) if handle else None

    @property
    def term(self) -> str | None:
        """Its meaning as a reduced lambda term: in NLTK's grammars, the value of `SEM`."""
        return self._handle.term()

    @property
    def derivation(self) -> str:
        """The tree of rule and entry names, in DELPH-IN's UDF notation."""
        return self._handle.derivation()

    def nodes(self) -> Iterator[Tree]:
        """This node and all under it, each before its daughters."""
        pending: list[Tree] = [self]
        while pending:
            tree = pending.pop()
            yield tree
            pending.extend(reversed(tree.children))

    def delphin_mrs(self) -> MRS | None:
        """Its meaning as a `delphin.mrs.MRS`. This needs PyDelphin."""
        mrs = self.mrs
        return mrs.to_delphin() if mrs else None

    def delphin_derivation(self) -> Derivation:
        """Its derivation as a `delphin.derivation.Derivation`. This needs PyDelphin."""
        from delphin import derivation

        return derivation.from_string(self.derivation)

    def __str__(self) -> str:
        return self._handle.to_text()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.label or self.name} {' '.join(self.words)!r}>"

    def _repr_html_(self) -> str:
        return _display.framed_fragment(self._handle.to_html())

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("a part of a tree cannot be pickled, but its whole reading can")
