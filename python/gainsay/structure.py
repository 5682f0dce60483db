"""Feature structures."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from gainsay import _display, _native
from gainsay.grammar import Grammar

Path = str | Sequence[str]


class Structure(Mapping[str, Any]):
    """A feature structure, with what it says no to. It is consistent, and never changes.

    It maps each feature to its value: a `Structure`, or a string if the value has no features.
    A key can also be a path, as `"AGR.NUM"` or `("AGR", "NUM")`.

    >>> verb = Structure("[AGR ~[PER third, NUM sg]]")
    >>> they = verb.unify("[AGR.PER third]")
    >>> they["AGR"]["PER"], they.query("[AGR.NUM sg]")
    ('third', False)

    Operations take another structure or a description, and read it in this structure's grammar.
    Where a disjunction leaves several alternatives, the mapping has what they all agree on.
    """

    __slots__ = ("_common", "_grammar", "_nodes", "_whole")

    def __init__(self, description: str = "[]", grammar: Grammar | None = None) -> None:
        """Read a description in Gainsay's language, with a grammar's types or else with free names.

        Raises `InputError` if it cannot be read, and `InconsistentError` if nothing satisfies it.
        """
        whole = _native.Structure(description, grammar._handle if grammar else None)
        self._grammar = grammar
        self._nodes = whole.alternatives()
        # Both are worked out when they are first needed.
        self._whole: _native.Structure | None = whole
        self._common: _native.Features | None = None

    @staticmethod
    def _of_nodes(nodes: list[_native.Features], grammar: Grammar | None) -> Structure:
        structure = object.__new__(Structure)
        structure._grammar, structure._nodes = grammar, nodes
        structure._whole = structure._common = None
        return structure

    def _result(self, whole: _native.Structure) -> Structure:
        structure = self._of_nodes(whole.alternatives(), self._grammar)
        structure._whole = whole
        return structure

    def _operand(self) -> _native.Structure:
        if self._whole is None:
            grammar = self._grammar._handle if self._grammar else None
            self._whole = _native.Structure(str(self), grammar)
        return self._whole

    def _other(self, other: Structure | str) -> _native.Structure:
        if not isinstance(other, Structure | str):
            raise TypeError(f"expected a Structure or a description, not {type(other).__name__}")
        return (Structure(other, self._grammar) if isinstance(other, str) else other)._operand()

    def _node(self) -> _native.Features:
        if len(self._nodes) == 1:
            return self._nodes[0]
        if self._common is None:
            [self._common] = self._operand().join(self._operand()).alternatives()
        return self._common

    def _follow(self, path: Path) -> _native.Features:
        features = path.split(".") if isinstance(path, str) else path
        is_path = isinstance(features, Sequence) and all(isinstance(it, str) for it in features)
        node = self._node().follow(features) if is_path else None
        if node is None:
            raise KeyError(path)
        return node

    def _value(self, node: _native.Features) -> Structure | str:
        return self._of_nodes([node], self._grammar) if node.names() else node.value()

    def __getitem__(self, path: Path) -> Any:
        return self._value(self._follow(path))

    def __iter__(self) -> Iterator[str]:
        return iter(self._node().names())

    def __len__(self) -> int:
        return len(self._node().names())

    def __bool__(self) -> bool:
        return True

    def at(self, path: Path) -> Structure:
        """The value at a path, as a structure even if it has no features."""
        return self._of_nodes([self._follow(path)], self._grammar)

    @property
    def type(self) -> str:
        """Its type in the grammar language, such as `noun`, `"kim"` or `case & ~nom`."""
        return self._node().type_name()

    def is_a(self, type: str) -> bool:
        """Whether its type is this one, or lies under it."""
        return self._node().is_a(type)

    def is_shared(self, path: Path, other: Path) -> bool:
        """Whether two paths lead to one value, as a tag makes them."""
        return self._follow(path).is_shared_with(self._follow(other))

    def members(self, path: Path = ()) -> list[Any]:
        """The members of the list or difference list at a path, as far as they are known."""
        return [self._value(node) for node in self._follow(path).members()]

    @property
    def alternatives(self) -> list[Structure]:
        """The structures that its disjunctions leave. There is always one, and seldom more."""
        return [self._of_nodes([node], self._grammar) for node in self._nodes]

    @property
    def negative_constraints(self) -> list[str]:
        """Its negated types, inhibited features, disagreements and pending clauses."""
        return self._node().negative_constraints()

    def unify(self, other: Structure | str) -> Structure:
        """The information of both, also written `self & other`. Raises `InconsistentError`."""
        return self._result(self._operand().unify(self._other(other)))

    __and__ = unify

    def but(self, strict: Structure | str) -> Structure:
        """This structure by default, and `strict` for certain.

        >>> print(Structure("[AUX -, INV -]").but("[AUX +]"))
        [AUX +, INV -]
        """
        return self._result(self._operand().but(self._other(strict)))

    def join(self, other: Structure | str) -> Structure:
        """What the two have in common."""
        return self._result(self._operand().join(self._other(other)))

    def subsumes(self, other: Structure | str) -> bool:
        """Whether `other` has all the information of this one, negative information included."""
        return self._operand().subsumes(self._other(other))

    def query(self, description: str) -> bool | None:
        """True if a description holds, False if it never can, and None if that is still open."""
        return self._operand().query(description)

    def is_satisfiable(self) -> bool:
        """Whether every node can be given a leaf type without breaking a constraint."""
        return self._operand().is_satisfiable()

    def to_matrix(self) -> str:
        """A matrix, drawn in text."""
        return "\nor\n".join(node.to_matrix().rstrip() for node in self._nodes)

    def __eq__(self, other: object) -> bool:
        """Two structures of one grammar are equal if each subsumes the other."""
        if not isinstance(other, Structure):
            return NotImplemented
        if self._grammar is not other._grammar:
            return False
        return str(self) == str(other) or (self.subsumes(other) and other.subsumes(self))

    def __str__(self) -> str:
        if self._whole is not None:
            return self._whole.to_text()
        texts = [node.to_text() for node in self._nodes]
        return texts[0] if len(texts) == 1 else " | ".join(f"({text})" for text in texts)

    def __repr__(self) -> str:
        return f"Structure({str(self)!r})"

    def _repr_html_(self) -> str:
        matrices = '<p class="mark">or</p>'.join(node.to_html() for node in self._nodes)
        return _display.framed_fragment(f'<div class="sign">{matrices}</div>')

    def __reduce__(self) -> tuple[Any, ...]:
        return Structure, (str(self), self._grammar)
