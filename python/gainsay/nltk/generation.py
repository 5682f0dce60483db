"""The sentences of an NLTK grammar."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterator

from nltk.featstruct import TYPE
from nltk.grammar import CFG, FeatStructNonterminal, FeatureGrammar, Nonterminal
from nltk.parse import generate as nltk_generate

from gainsay.errors import GrammarError
from gainsay.generator import Generator
from gainsay.nltk._compiled import Compiled, compile_grammar
from gainsay.nltk._notation import Unsupported

# The bound on length where the caller sets none. A recursive grammar never gets this far.
_LONGEST = 200


def generate(
    grammar: CFG,
    start: Nonterminal | None = None,
    depth: int | None = None,
    n: int | None = None,
    *,
    max_words: int | None = None,
) -> Iterator[list[Hashable]]:
    """Sentences as lists of words, like `nltk.parse.generate.generate`, but minding the features.

    A grammar without features has NLTK's sentences in NLTK's order, and so has any grammar if
    `depth` is given, less those that its features rule out. Otherwise, and always with `max_words`,
    each sentence comes once and the shortest come first, so a recursive grammar needs no `depth`.

    Args:
        start: the category to generate, in place of the start symbol.
        depth: the greatest depth of a tree.
        n: the most sentences.
        max_words: the most words in a sentence.

    >>> list(generate(CFG.fromstring("S -> S 'b' | 'a'"), max_words=2))
    [['a'], ['a', 'b']]
    """
    if depth is not None and max_words is not None:
        raise ValueError("give either depth or max_words, not both")
    has_features = isinstance(grammar, FeatureGrammar)
    if not has_features and max_words is None:
        return (words for words in nltk_generate.generate(grammar, start, depth, n))
    start = start or grammar.start()
    if has_features and not isinstance(start, FeatStructNonterminal):
        start = FeatStructNonterminal({TYPE: start.symbol()})
    try:
        compiled = compile_grammar(grammar, start)
        compiled.require_same_trees()
    except Unsupported as cause:
        raise GrammarError(f"Gainsay cannot generate with this grammar: {cause}") from None
    if depth is None:
        sentences = _shortest_first(compiled, _LONGEST if max_words is None else max_words)
    else:
        parser = compiled.parser(1, None)
        candidates = nltk_generate.generate(grammar, start, depth)
        sentences = (words for words in candidates if parser.parse(compiled.spell(words)))
    return itertools.islice(sentences, n)


def _shortest_first(compiled: Compiled, max_words: int) -> Iterator[list[Hashable]]:
    sentences = Generator(compiled.grammar).sentences(max_words)
    aliases = compiled.words.aliases
    return ([aliases.get(word, word) for word in sentence.split()] for sentence in sentences)
