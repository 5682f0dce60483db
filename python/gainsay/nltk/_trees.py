"""Builds NLTK's trees from Gainsay's readings.

Labels with only atoms, variables, structures and lists are copied from Gainsay's. Any others are
worked out by NLTK's own unifier, for just the nodes of the tree. So a term is of the class that the
grammar's logic parser gave it, and is reduced exactly as NLTK reduces it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

from nltk.featstruct import SLASH, TYPE, FeatList, FeatStruct, find_variables, unify
from nltk.grammar import FeatStructNonterminal, Nonterminal, Production
from nltk.sem.logic import Variable, unique_variable
from nltk.tree import ProbabilisticTree, Tree

from gainsay import _native
from gainsay.nltk._compiled import Compiled
from gainsay.parse import Reading

_READER = _native.NltkReader(
    FeatStructNonterminal, FeatList, Variable, {"*type*": TYPE, "*slash*": SLASH}
)


class Rejected(Exception):
    """NLTK's unifier does not accept this tree."""


@dataclass(slots=True)
class Node:
    """A node whose children are still being gathered."""

    production: Production
    # Its position among the nodes of the tree, each counted before its daughters.
    number: int
    # The position of its first token.
    start: int
    children: list[Any] = field(default_factory=list)


def _assemble(
    productions: list[Production], tokens: Sequence[Hashable], finish: Callable[[Node], Tree]
) -> Tree:
    """The productions are those of a leftmost derivation. A tree may be too deep for recursion."""
    unfinished, number, position = [Node(productions[0], 0, 0)], 1, 0
    while True:
        node = unfinished[-1]
        right = node.production.rhs()
        if len(node.children) == len(right):
            tree = finish(unfinished.pop())
            if not unfinished:
                return tree
            unfinished[-1].children.append(tree)
        elif isinstance(right[len(node.children)], Nonterminal):
            unfinished.append(Node(productions[number], number, position))
            number += 1
        else:
            node.children.append(tokens[position])
            position += 1


class TreeBuilder:
    """Builds the trees of one sentence."""

    def __init__(self, compiled: Compiled, tokens: Sequence[Hashable]) -> None:
        self._compiled, self._tokens = compiled, tokens
        # Trees share most of their nodes, so each label is worked out once.
        self._labels: dict[tuple[int, ...], FeatStruct] = {}

    def tree(self, reading: Reading, tree_class: type[Tree], instantiates: bool) -> Tree:
        """With `instantiates`, each `@x` becomes a new variable, as in `InstantiateVarsChart`."""
        label_of: Callable[[Node], Any]
        if not self._compiled.has_features:
            label_of = _symbol
        elif self._compiled.has_exact_labels:
            labels = _READER.labels(reading._handle)
            label_of = lambda node: labels[node.number]
        else:
            label_of = lambda node: self._unified_label(node, instantiates)
        return self._build(reading, lambda node: tree_class(label_of(node), node.children))

    def probabilistic_tree(self, reading: Reading) -> ProbabilisticTree:
        def finish(node: Node) -> ProbabilisticTree:
            parts = (child.prob() for child in node.children if isinstance(child, Tree))
            probability = math.prod(parts, start=node.production.prob())
            return ProbabilisticTree(_symbol(node), node.children, prob=probability)

        return self._build(reading, finish)

    def _build(self, reading: Reading, finish: Callable[[Node], Tree]) -> Tree:
        productions = self._compiled.productions_on(_READER.lines(reading._handle))
        return _assemble(productions, self._tokens, finish)

    def _unified_label(self, node: Node, instantiates: bool) -> FeatStruct:
        pairs = zip(node.production.rhs(), node.children, strict=True)
        daughters = [(it, child.label()) for it, child in pairs if isinstance(it, Nonterminal)]
        key = id(node.production), node.start, *(id(found) for _, found in daughters)
        if key not in self._labels:
            label = _mother(node.production, daughters)
            if instantiates:
                marked = sorted(it for it in label.variables() if it.name.startswith("@"))
                if marked:
                    label = label.substitute_bindings({it: unique_variable() for it in marked})
            label.freeze()
            self._labels[key] = label
        return self._labels[key]


def _symbol(node: Node) -> Any:
    return node.production.lhs().symbol()


def _mother(production: Production, daughters: list[tuple[FeatStruct, FeatStruct]]) -> FeatStruct:
    """The left side, once each nonterminal on the right is unified with the label found for it."""
    bindings: dict[Variable, Any] = {}
    for expected, found in daughters:
        if found.variables():
            in_use = [production.lhs(), *production.rhs(), *bindings, *bindings.values()]
            found = found.rename_variables(used_vars=find_variables(in_use, FeatStruct))
        if unify(expected, found, bindings, rename_vars=False) is None:
            raise Rejected
    return production.lhs().substitute_bindings(bindings) if bindings else production.lhs()
