"""Checks the options that parsers and generators share."""

from typing import TypedDict


class Options(TypedDict):
    max_results: int
    count: bool
    guess: bool
    timeout: float | None
    max_words: int | None
    max_edges: int | None
    max_memory: int | None


def require_positive(**values: float | None) -> None:
    """None is let through: it stands for a default, or for no limit."""
    for name, value in values.items():
        if value is not None and not value > 0:
            raise ValueError(f"{name} must be more than 0, not {value!r}")
