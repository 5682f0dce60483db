"""Why a sentence has no reading."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from gainsay import _display, _native
from gainsay.errors import Place


@dataclass(frozen=True)
class Source:
    """One statement of the grammar, and its part in a violation.

    `owner` is the word, rule or root that brought it into the tree, and `span` the words under
    that. `says` is what it contributes, as in "has `CASE nom`".
    """

    place: Place | None
    owner: str
    says: str
    span: tuple[int, int]


@dataclass(frozen=True)
class Violation:
    """One thing that would have to give way.

    Attributes:
        kind: as in the JSON of `gainsay why`, such as `type-clash` or `unknown-word`.
        message: what is wrong, in one clause.
        node, span: the rule, word or root at which it comes to light, and the words under that.
        path, values: the dotted path that it is about, and the values that clash there.
        suggestions: for an unknown word, the nearest words that the grammar has.
        sources: the constraint, then each place that said something against it.
    """

    kind: str
    message: str
    node: str
    span: tuple[int, int]
    path: str
    values: list[str]
    suggestions: list[str]
    sources: list[Source] = field(repr=False)


@dataclass(frozen=True)
class Explanation:
    """A tree that nearly was a reading. `repair` is a nearby sentence that parses, if one was found."""

    violations: list[Violation]
    repair: str | None


class Why:
    """The analyses that come nearest to a reading. It prints as `gainsay why` does.

    Attributes:
        explanations: best first. There are none if the sentence parses, or if nothing comes near.
        readings: how many the sentence has, or None if they were not counted.
        words: the words that spans count.
        is_doubtful: whether the best explanation may well be about a tree that nobody meant.
        limit: which limit was reached, if one was.
    """

    def __init__(self, handle: _native.Why) -> None:
        self.explanations = [
            Explanation([_violation(it) for it in violations], repair)
            for violations, repair in handle.explanations()
        ]
        self.readings = handle.readings()
        self.words = handle.words()
        self.is_doubtful = handle.is_doubtful()
        self.limit = handle.limit()
        # Written out now, which costs little beside the search, so that this is plain data.
        self._text, self._json, self._html = handle.to_text(), handle.to_json(), handle.to_html()

    def to_json(self) -> str:
        """The line that `gainsay why --format json` prints."""
        return self._json

    def to_html(self) -> str:
        """A web page, with the trees that failed and the lines that broke them."""
        return self._html

    def __str__(self) -> str:
        return self._text.rstrip()

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return _display.frame(self._html)


def _violation(fields: dict[str, Any]) -> Violation:
    sources = [
        Source(**{**it, "place": it["place"] and Place(*it["place"])}) for it in fields["sources"]
    ]
    return Violation(**{**fields, "sources": sources})
