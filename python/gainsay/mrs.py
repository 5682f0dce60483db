"""Meanings in Minimal Recursion Semantics."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from gainsay import _display, _native

if TYPE_CHECKING:
    from delphin.mrs import MRS


@dataclass(frozen=True)
class Variable:
    """A variable such as `x3`, with properties such as `{"NUM": "sg"}`."""

    name: str
    properties: Mapping[str, str] = field(default_factory=dict, compare=False)

    @property
    def sort(self) -> str:
        """Such as `x`, `e` or `h`."""
        return self.name.rstrip("0123456789")

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Relation:
    """An elementary predication. An argument is a `Variable`, or a string if it is a constant.

    `characters` is the stretch of the input that it comes from, if that is known.
    """

    predicate: str
    label: Variable
    arguments: Mapping[str, Variable | str] = field(hash=False)
    characters: tuple[int, int] | None


Constraint = tuple[Variable, str, Variable]


class Mrs:
    """The meaning of one reading. It is read from SimpleMRS, and prints as SimpleMRS.

    Two are equal if they are written alike, which is more than meaning the same.

    >>> mrs = Mrs("[ TOP: h0 RELS: < [ rain LBL: h1 ARG0: e2 [ e TENSE: past ] ] > ]")
    >>> mrs.relations[0].arguments["ARG0"]
    Variable(name='e2', properties={'TENSE': 'past'})
    """

    __slots__ = ("_handle",)

    def __init__(self, text: str) -> None:
        """Raises `InputError`, with the line and the column, if the text cannot be read."""
        self._handle = _native.Mrs(text)

    @staticmethod
    def _of(handle: _native.Mrs) -> Mrs:
        mrs = object.__new__(Mrs)
        mrs._handle = handle
        return mrs

    @property
    def top(self) -> Variable | None:
        """The top handle."""
        return _variable(self._handle.top())

    @property
    def index(self) -> Variable | None:
        """The variable that the whole is about."""
        return _variable(self._handle.index())

    @property
    def relations(self) -> list[Relation]:
        """`RELS`, in order."""
        return [
            Relation(
                it["predicate"],
                Variable(it["label"]),
                {role: _variable(value) or value[0] for role, value in it["arguments"]},
                it["characters"],
            )
            for it in self._handle.relations()
        ]

    @property
    def handle_constraints(self) -> list[Constraint]:
        """`HCONS`, each as in `(h0, "qeq", h1)`."""
        return _constraints(self._handle.handle_constraints())

    @property
    def individual_constraints(self) -> list[Constraint]:
        """`ICONS`, each as in `(e2, "topic", x3)`."""
        return _constraints(self._handle.individual_constraints())

    def to_text(self, *, indent: bool = False) -> str:
        """SimpleMRS on one line, or with `indent` a line for each relation."""
        return self._handle.to_text(indent)

    def to_delphin(self) -> MRS:
        """The same as a `delphin.mrs.MRS`. This needs PyDelphin."""
        from delphin.codecs import simplemrs

        return simplemrs.decode(str(self))

    def __eq__(self, other: object) -> bool:
        return str(self) == str(other) if isinstance(other, Mrs) else NotImplemented

    def __hash__(self) -> int:
        return hash(str(self))

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return f"Mrs({str(self)!r})"

    def _repr_html_(self) -> str:
        return _display.framed_fragment(self._handle.to_html())

    def __reduce__(self) -> tuple[Any, ...]:
        return Mrs, (str(self),)


def _variable(value: tuple[str, list[tuple[str, str]] | None] | None) -> Variable | None:
    """None for a constant."""
    if value is None or value[1] is None:
        return None
    return Variable(value[0], dict(value[1]))


def _constraints(triples: list[tuple[str, str, str]]) -> list[Constraint]:
    return [(Variable(left), kind, Variable(right)) for left, kind, right in triples]
