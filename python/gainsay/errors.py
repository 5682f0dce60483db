"""Exceptions, and the places in a grammar that they are about."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple


class Place(NamedTuple):
    """A stretch of a grammar's file. Lines and columns are counted from one."""

    file: str
    line: int
    column: int
    text: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


@dataclass(frozen=True)
class Diagnostic:
    """One error or warning. It prints with the lines of the grammar that it is about."""

    severity: Literal["error", "warning"]
    message: str
    place: Place | None
    help: str | None
    report: str = field(repr=False)

    def __str__(self) -> str:
        return self.report

    @classmethod
    def _of(cls, fields: Mapping[str, Any]) -> Diagnostic:
        place = fields["place"] and Place(*fields["place"])
        return cls(**{**fields, "place": place})


class GainsayError(Exception):
    """The base of Gainsay's exceptions."""

    def __str__(self) -> str:
        # The other arguments are kept in `args` so that the exception can be pickled.
        return str(self.args[0]) if self.args else ""


class GrammarError(GainsayError, ValueError):
    """A grammar did not load.

    `message`, `file`, `line` and `column` are those of the first error. The last three are None if
    it is about no text, as when the file does not exist. `diagnostics` has every error and warning.
    """

    def __init__(self, report: str, diagnostics: Iterable[Mapping[str, Any]] = ()) -> None:
        super().__init__(report, diagnostics)
        self.diagnostics = [Diagnostic._of(it) for it in diagnostics]
        first = next((it for it in self.diagnostics if it.severity == "error"), None)
        place = first.place if first else None
        self.message: str = first.message if first else report
        self.file: str | None = place.file if place else None
        self.line: int | None = place.line if place else None
        self.column: int | None = place.column if place else None


class InputError(GainsayError, ValueError):
    """A description, an MRS or a name cannot be read, or does not suit the grammar.

    For an MRS, `line` and `column` say where.
    """

    def __init__(self, message: str, line: int | None = None, column: int | None = None) -> None:
        super().__init__(message)
        self.line = line
        self.column = column


class InconsistentError(GainsayError, ValueError):
    """Two structures do not unify, or a description contradicts itself."""


class LimitError(GainsayError):
    """Work was given up at a limit on time, memory, edges or words. The message says which."""


class InternalError(GainsayError, RuntimeError):
    """A bug in Gainsay. The call failed, but the interpreter can go on."""


class GainsayWarning(UserWarning):
    """A result may differ from what the caller expects."""
