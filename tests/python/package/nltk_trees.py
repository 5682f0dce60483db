"""Compares NLTK trees up to their order and the names of their variables."""

import re
from collections import Counter

from nltk.featstruct import FeatStruct
from nltk.tree import Tree

VARIABLE = re.compile(r"[?@]\w+|\b[a-zA-Z]\d*\b(?![\['=])")


def shape(tree):
    """Each label as it prints, with its variables numbered in order, and the class of each value."""
    if not isinstance(tree, Tree):
        return type(tree).__name__, tree
    label = tree.label()
    if isinstance(label, FeatStruct):
        names = {}
        text = VARIABLE.sub(lambda it: f"#{names.setdefault(it[0], len(names))}", repr(label))
        values = (it for part in label.walk() for it in part._values())
        label = text, type(label).__name__, *sorted(type(it).__name__ for it in values)
    return type(tree).__name__, label, *map(shape, tree)


def shapes(trees):
    return Counter(map(shape, trees))
