"""Loading a grammar."""

from __future__ import annotations

import os
import uuid
import weakref
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from gainsay import _native
from gainsay.errors import Diagnostic, GrammarError

StrPath = str | os.PathLike[str]


@dataclass(frozen=True)
class _Origin:
    """Where a grammar came from: texts, a path, or with neither the built-in grammar."""

    texts: tuple[tuple[str, str], ...] = ()
    path: str | None = None
    encoding: str | None = None
    model: str | None = None
    uses_cache: bool = True

    def compile(self) -> _native.Grammar:
        if self.texts:
            return _native.Grammar.from_texts(self.texts)
        return _native.Grammar.load(self.path, self.encoding, self.model, self.uses_cache)


class Grammar:
    """A compiled grammar. It never changes, and any number of threads can share it.

    Make one with `load`, `from_string`, `from_strings` or `english`. It can be pickled, and the
    process that unpickles it does not need the grammar's files.
    """

    _handle: _native.Grammar
    _origin: _Origin
    _identity: uuid.UUID

    def __init__(self, *arguments: object) -> None:
        raise TypeError("use Grammar.load(path), Grammar.from_string(text) or Grammar.english()")

    @staticmethod
    def load(
        path: StrPath,
        *,
        encoding: str | None = None,
        model: StrPath | None = None,
        cache: bool = True,
    ) -> Grammar:
        """Read a `.gsy`, `.fcfg`, `.cfg` or `.pcfg` file, or a DELPH-IN grammar's `config.tdl`.

        `encoding` is that of the files that are not UTF-8. `model` is a `.mem` file to rank
        readings with. With `cache`, a large grammar is compiled only when its files have changed.
        Raises `GrammarError` if the grammar has an error or cannot be read.
        """
        path, model = os.fspath(path), None if model is None else os.fspath(model)
        handle = _native.Grammar.load(path, encoding, model, cache)
        path, model = os.path.abspath(path), model and os.path.abspath(model)
        return _wrap(handle, _Origin((), path, encoding, model, cache))

    @staticmethod
    def from_string(
        text: str, format: Literal["gsy", "fcfg", "cfg", "pcfg"] | None = None
    ) -> Grammar:
        """Read a grammar in Gainsay's language, or in one of NLTK's.

        Without `format`, text whose first statement is an NLTK production or `% start` is NLTK's.

        >>> Grammar.from_string("S -> 'rain'")
        <Grammar string.cfg: 1 word, 0 rules, 1 root>
        """
        if format not in (None, "gsy", "fcfg", "cfg", "pcfg"):
            raise ValueError(f"format must be 'gsy', 'fcfg', 'cfg' or 'pcfg', not {format!r}")
        return Grammar.from_strings({f"string.{format or _guess_format(text)}": text})

    @staticmethod
    def from_strings(files: Mapping[str, str]) -> Grammar:
        """Read a grammar of several files, given by name. Nothing is read from disk.

        The first is the top file. Its extension gives the format, and it reaches the others by name.
        """
        if not files:
            raise ValueError("a grammar needs at least one file")
        origin = _Origin(texts=tuple(files.items()))
        return _wrap(origin.compile(), origin)

    @staticmethod
    def english() -> Grammar:
        """The built-in grammar of English."""
        return _english()

    @property
    def name(self) -> str:
        """The path that it was loaded by, or `English`."""
        return self._handle.name()

    @property
    def words(self) -> list[str]:
        """The spellings that its lexicon lists, in alphabetical order."""
        return sorted(self._handle.words())

    @property
    def warnings(self) -> list[Diagnostic]:
        """What loading it warned of."""
        return [Diagnostic._of(it) for it in self._handle.warnings()]

    def check(self) -> list[Diagnostic]:
        """The warnings, and all else that is doubtful, as `gainsay check` finds it."""
        return [Diagnostic._of(it) for it in self._handle.check()]

    def show(self, name: str) -> str:
        """A type, word or rule as compiled, as `gainsay show` prints it."""
        return self._handle.show(name)

    def __repr__(self) -> str:
        return f"<Grammar {self.name}: {self._handle.summary()}>"

    def __reduce__(self) -> tuple[Any, ...]:
        has_files = self._origin.path is not None
        compiled = self._handle.to_bytes() if has_files else None
        return _unpickle, (self._identity, self._origin, compiled)

    def __copy__(self) -> Grammar:
        return self

    def __deepcopy__(self, memo: object) -> Grammar:
        return self


# `multiprocessing` and Spark send a grammar again with each task. It is rebuilt only the first time.
_alive: weakref.WeakValueDictionary[uuid.UUID, Grammar] = weakref.WeakValueDictionary()
_last_unpickled: deque[Grammar] = deque(maxlen=2)


def _wrap(handle: _native.Grammar, origin: _Origin, identity: uuid.UUID | None = None) -> Grammar:
    grammar = object.__new__(Grammar)
    grammar._handle, grammar._origin = handle, origin
    grammar._identity = identity or uuid.uuid4()
    _alive[grammar._identity] = grammar
    return grammar


def _unpickle(identity: uuid.UUID, origin: _Origin, compiled: bytes | None) -> Grammar:
    grammar = _alive.get(identity)
    if grammar is None:
        # Another build of Gainsay cannot read the compiled form, and reads the files again.
        handle = _native.Grammar.from_bytes(compiled) if compiled else None
        try:
            grammar = _wrap(handle or origin.compile(), origin, identity)
        except GrammarError as error:
            cause = "the grammar was pickled by another build of Gainsay, and must be read again"
            raise GrammarError(f"{cause}\n{error}", error.args[1]) from None
        _last_unpickled.append(grammar)
    return grammar


@cache
def _english() -> Grammar:
    return _wrap(_Origin().compile(), _Origin())


def _guess_format(text: str) -> str:
    """The reader of `.cfg` files tells NLTK's three formats apart by itself."""
    lines = (line.strip() for line in text.splitlines())
    first = next((line for line in lines if line and not line.startswith("#")), "")
    left, arrow, _ = first.partition("->")
    is_production = arrow and len(left.split("[")[0].split()) <= 1 and not left.startswith("/")
    return "cfg" if is_production or first.startswith("%") else "gsy"
