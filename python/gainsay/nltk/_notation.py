"""Writes NLTK's productions in the notation of its grammar files, which Gainsay reads.

NLTK's own `str` will not do: it rounds probabilities, and a grammar that a program built can have
symbols that no file could, such as a treebank's `PRP$`.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any

from nltk.featstruct import (
    SLASH,
    TYPE,
    CustomFeatureValue,
    FeatDict,
    FeatList,
    FeatStruct,
    FeatureValueConcat,
    FeatureValueSet,
    FeatureValueTuple,
    FeatureValueUnion,
)
from nltk.grammar import FeatStructNonterminal, Nonterminal, Production
from nltk.sem.logic import Expression, SubstituteBindingsI, Variable

_ALIAS_MARK = "\N{LATIN LETTER ALVEOLAR CLICK}"
_SYMBOL = r"[\w/][\w/^<-]*"
_WORD = r"""[^\s"]+|[^\s']+"""
_FEATURE = r"\w[\w-]*"
_VARIABLE = r"\?\w+"
_BARE_ATOM = re.compile(r"(?!(True|False|None)\Z)[A-Za-z_][\w-]*", re.ASCII)
# Each with what opens it, parts its members and closes it.
_COLLECTIONS = {
    FeatureValueTuple: ("(", ", ", ")"),
    FeatureValueConcat: ("(", " + ", ")"),
    FeatureValueSet: ("{", ", ", "}"),
    FeatureValueUnion: ("{", " + ", "}"),
}


class Unsupported(Exception):
    """Gainsay would not give NLTK's trees for this grammar. The message says why."""


class Spelling:
    """Spells names as they are if they match a pattern, and otherwise by a readable alias."""

    def __init__(self, pattern: str, alias_prefix: str = "") -> None:
        self._pattern, self._alias_prefix = re.compile(pattern), alias_prefix
        self._spellings: dict[Hashable, str] = {}
        self.aliases: dict[str, Hashable] = {}

    def of(self, name: Hashable) -> str:
        if name not in self._spellings:
            self._spellings[name] = str(name) if self._is_plain(name) else self._new_alias(name)
        return self._spellings[name]

    def of_input(self, name: Hashable) -> str:
        """The same without remembering a new name, which is then one that the grammar lacks."""
        return self._spellings.get(name) or (str(name) if self._is_plain(name) else repr(name))

    def _is_plain(self, name: Hashable) -> bool:
        return (
            isinstance(name, str)
            and self._pattern.fullmatch(name) is not None
            and _ALIAS_MARK not in name
            and _survives_reading(name)
        )

    def _new_alias(self, name: Hashable) -> str:
        letters = re.sub(r"\W", "_", str(name), flags=re.ASCII)
        alias = f"{self._alias_prefix}{letters}{_ALIAS_MARK}{len(self.aliases)}"
        self.aliases[alias] = name
        return alias


def _survives_reading(text: str) -> bool:
    """Gainsay composes accents, and takes some control characters for the ends of lines."""
    return text.isprintable() and unicodedata.is_normalized("NFC", text)


class Writer:
    """Writes the productions of one grammar, and notes what kinds of value they have."""

    def __init__(self, has_features: bool) -> None:
        self.words = Spelling(_WORD)
        self._has_features = has_features
        self._symbols = Spelling(_SYMBOL)
        self._features = Spelling(_FEATURE)
        self._variables = Spelling(_VARIABLE, "?")
        # No value matches this pattern, so each gets an alias.
        self._objects = Spelling("(?!)", "object_")
        self._has_only_plain_values = True
        self._boolean_features: set[str] = set()
        self._binary_features: set[str] = set()
        # The structures that the current nonterminal reaches by several paths, and their numbers.
        self._shared: dict[int, int | None] = {}

    @property
    def is_lossless(self) -> bool:
        """Whether the values in Gainsay's labels tell exactly which Python objects they stand for."""
        has_aliases = self._features.aliases or self._variables.aliases or self._objects.aliases
        # To NLTK `1` is `+`, but it prints whichever was written.
        has_mixed = self._boolean_features & self._binary_features
        return self._has_only_plain_values and not has_aliases and not has_mixed

    def production(self, production: Production) -> str:
        return " ".join([self.nonterminal(production.lhs()), "->", *self._right(production.rhs())])

    def _right(self, items: Iterable[Any]) -> Iterable[str]:
        for item in items:
            if isinstance(item, Nonterminal):
                yield self.nonterminal(item)
            else:
                word = self.words.of(item)
                yield f'"{word}"' if "'" in word else f"'{word}'"

    def nonterminal(self, item: Any) -> str:
        if isinstance(item, FeatDict) != self._has_features:
            raise Unsupported(f"`{item!r}` is not of the kind that this grammar's class expects")
        if not self._has_features:
            return self._symbols.of(item.symbol())
        if isinstance(item.get(TYPE), Variable | FeatStruct | None):
            raise Unsupported(f"`{item!r}` has no fixed category")
        parts = (value for structure in item.walk() for value in _values(structure))
        paths = Counter([id(item), *(id(it) for it in parts if isinstance(it, FeatStruct))])
        self._shared = {structure: None for structure, count in paths.items() if count > 1}
        return self._structure(item).removesuffix("[]") if len(item) == 1 else self._structure(item)

    def _structure(self, structure: FeatStruct) -> str:
        tag = ""
        if id(structure) in self._shared:
            self._shared[id(structure)] = 1 + sum(it is not None for it in self._shared.values())
            tag = f"({self._shared[id(structure)]})"
        self._has_only_plain_values &= type(structure) in (FeatStructNonterminal, FeatList)
        if isinstance(structure, FeatDict):
            return tag + self._matrix(structure)
        if not structure:
            raise Unsupported("it has an empty list, which would be read as an empty structure")
        return f"{tag}[{', '.join(self._reference(it) or self._value(it) for it in structure)}]"

    def _reference(self, value: Any) -> str | None:
        number = self._shared.get(id(value))
        return f"->({number})" if number else None

    def _matrix(self, structure: FeatDict) -> str:
        category, items, slash = "", [], ""
        # A slash comes last, as it is written: a reference must follow what it refers to.
        for feature, value in sorted(structure.items(), key=lambda item: item[0] == SLASH):
            if isinstance(feature, str):
                items.append(self._item(self._features.of(feature), value))
            elif feature == TYPE and isinstance(value, Variable):
                category = self._value(value)
            elif feature == TYPE and isinstance(value, str) and _BARE_ATOM.fullmatch(value):
                category = value
            elif feature == SLASH and isinstance(value, FeatDict) and not self._reference(value):
                slash = "/" + self._structure(value)
            elif feature == TYPE or (feature == SLASH and isinstance(value, FeatDict)):
                items.append(self._item(repr(feature), value))
            else:
                raise Unsupported(f"it gives the special feature `{feature!r}` the value `{value}`")
        return f"{category}[{', '.join(items)}]{slash}"

    def _item(self, name: str, value: Any) -> str:
        if isinstance(value, bool):
            self._boolean_features.add(name)
            return f"+{name}" if value else f"-{name}"
        if type(value) is int and value in (0, 1):
            self._binary_features.add(name)
        return name + (self._reference(value) or f"={self._value(value)}")

    def _value(self, value: Any) -> str:
        if isinstance(value, str):
            return value if _BARE_ATOM.fullmatch(value) else _quoted(value)
        if isinstance(value, Variable):
            return self._variables.of(value.name)
        if isinstance(value, FeatStruct):
            return self._structure(value)
        if value is None or (type(value) in (int, bool) and value.bit_length() < 127):
            return str(value)
        self._has_only_plain_values = False
        if isinstance(value, Expression):
            return f"<{value}>"
        if type(value) in _COLLECTIONS:
            opening, separator, closing = _COLLECTIONS[type(value)]
            members = [self._value(member) for member in value]
            if isinstance(value, frozenset):
                members = sorted(members) or ["/"]
            # The space keeps the tuple `( 1)` from being read as the tag `(1)`.
            return f"{opening} {separator.join(members)} {closing}"
        if isinstance(value, CustomFeatureValue | SubstituteBindingsI):
            raise Unsupported(f"values of the class {type(value).__name__} unify in their own way")
        return self._objects.of(value)


def _values(structure: FeatStruct) -> Iterable[Any]:
    values: Iterable[Any] = structure.values() if isinstance(structure, FeatDict) else structure
    return values


def _quoted(text: str) -> str:
    is_safe = _survives_reading(text)
    needs_escape = r"[\\']" if is_safe else r"[\\']|[^ -~]"
    return "'" + re.sub(needs_escape, lambda it: f"\\U{ord(it[0]):08x}", text) + "'"
