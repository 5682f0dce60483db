"""Subclasses of NLTK's parsers, in which Gainsay does the parsing.

Each takes the arguments of the class that it extends. It leaves a sentence to that class if `trace`
is on, since a trace is a record of NLTK's own algorithm. It also does so, with a `GainsayWarning`,
where Gainsay might give other trees.
"""

from __future__ import annotations

import contextlib
import itertools
import time
import warnings
from collections.abc import Hashable, Iterable, Iterator
from functools import lru_cache
from typing import Any, cast

import nltk
from nltk.grammar import CFG, PCFG, FeatureGrammar
from nltk.parse import chart, earleychart, featurechart, pchart, viterbi
from nltk.tree import ProbabilisticTree, Tree

from gainsay.errors import GainsayWarning, GrammarError, LimitError
from gainsay.grammar import Grammar
from gainsay.nltk._compiled import Compiled, compile_grammar
from gainsay.nltk._notation import Unsupported
from gainsay.nltk._trees import Rejected, TreeBuilder
from gainsay.parse import Reading
from gainsay.parser import Parser
from gainsay.why import Why

# Each of these finds every tree, so it makes no difference which one a caller names. The
# left-corner strategies are left out, since they pass over empty productions.
_COMPLETE_STRATEGIES = [
    {type(rule) for rule in strategy}
    for module in (chart, earleychart, featurechart)
    for name, strategy in vars(module).items()
    if name.endswith("_STRATEGY") and not name.startswith("LC_")
]
_PLAIN_CHARTS = (chart.Chart, earleychart.IncrementalChart)
_FEATURE_CHARTS = (
    featurechart.FeatureChart,
    featurechart.InstantiateVarsChart,
    earleychart.FeatureIncrementalChart,
)


class _Gainsay:
    """What the parsers share. NLTK's constructors set the first two attributes."""

    _grammar: CFG
    _trace: int
    # The name, the text and the start symbol of the file, if `load_parser` read the grammar.
    _source: tuple[str, str, Any] | None = None

    def why(self, tokens: Iterable[Hashable], **options: Any) -> Why:
        """Explain why a sentence has no tree. The options are those of `gainsay.Parser.why`.

        The answer cites the grammar's file if `load_parser` read it. Otherwise it cites a listing
        of the productions, one on each line after the start symbol.
        """
        tokens = tokens.split() if isinstance(tokens, str) else list(tokens)
        if self._source:
            url, text, start = self._source
            if start == self._grammar.start():
                # The file may be one that only NLTK can read, under a name that hides its format.
                with contextlib.suppress(GrammarError):
                    return _parser_of_file(url, text).why(map(str, tokens), **options)
        try:
            compiled = compile_grammar(self._grammar, self._grammar.start())
        except Unsupported as cause:
            raise GrammarError(f"Gainsay cannot run this grammar: {cause}") from None
        return Parser(compiled.grammar).why(compiled.spell(tokens), **options)

    def _compiled(self, is_ranked: bool) -> Compiled | None:
        """None if NLTK is to do the parsing."""
        if self._trace:
            return None
        try:
            compiled = compile_grammar(self._grammar, self._grammar.start(), is_ranked=is_ranked)
            compiled.require_same_trees()
            self._check_settings()
        except Unsupported as cause:
            message = f"NLTK parses with this grammar in place of Gainsay: {cause}"
            warnings.warn(message, GainsayWarning, stacklevel=3)
            return None
        return compiled

    def _check_settings(self) -> None:
        """Raises `Unsupported` if the constructor's arguments change which trees NLTK gives."""

    def _readings(
        self, compiled: Compiled, tokens: list[Hashable], wants_all: bool = True
    ) -> Iterator[Reading]:
        self._grammar.check_coverage(tokens)
        # Older versions of NLTK have no time limit.
        timeout, started = getattr(self, "_max_time", None), time.perf_counter()
        parse = compiled.parser(4 if wants_all else 1, timeout).parse(compiled.spell(tokens))
        if parse.status == "limit":
            is_late = timeout is not None and time.perf_counter() - started >= timeout
            raise (TimeoutError if is_late else LimitError)(parse.limit)
        if wants_all and parse.warning:
            warnings.warn(parse.warning, GainsayWarning, stacklevel=3)
        return iter(parse) if wants_all else itertools.islice(parse, 1)


class _Chart(_Gainsay):
    _axioms: list[Any]
    _inference_rules: list[Any]
    _chart_class: type

    def parse(self, tokens: Iterable[Hashable], tree_class: type[Tree] = Tree) -> Iterator[Tree]:
        """The trees of a list of tokens, each built when it is asked for.

        Raises NLTK's `ValueError` if the grammar lacks one of the words.
        """
        compiled = self._compiled(is_ranked=False)
        if compiled is None:
            return cast(Iterator[Tree], chart.ChartParser.parse(self, tokens, tree_class))
        tokens = list(tokens)
        readings = self._readings(compiled, tokens)
        return self._trees(readings, TreeBuilder(compiled, tokens), tree_class)

    def _trees(
        self, readings: Iterator[Reading], builder: TreeBuilder, tree_class: type[Tree]
    ) -> Iterator[Tree]:
        instantiates = self._chart_class is featurechart.InstantiateVarsChart
        for reading in readings:
            try:
                tree = builder.tree(reading, tree_class, instantiates)
            except Rejected:
                continue
            yield tree

    def _check_settings(self) -> None:
        has_features = isinstance(self._grammar, FeatureGrammar)
        if self._chart_class not in _PLAIN_CHARTS + _FEATURE_CHARTS:
            raise Unsupported(f"it has its own chart class, {self._chart_class.__name__}")
        if has_features and self._chart_class in _PLAIN_CHARTS:
            raise Unsupported("this parser does not unify features; use FeatureChartParser")
        # An Earley parser keeps its strategy only in these two parts.
        rules = getattr(self, "_strategy", self._axioms + self._inference_rules)
        if {type(rule) for rule in rules} not in _COMPLETE_STRATEGIES:
            raise Unsupported("it has its own strategy")


class ChartParser(_Chart, chart.ChartParser):
    """All the trees of a `CFG`, as `nltk.ChartParser` gives them."""


class FeatureChartParser(_Chart, featurechart.FeatureChartParser):
    """All the trees of a `FeatureGrammar`, as `nltk.FeatureChartParser` gives them."""


class EarleyChartParser(_Chart, earleychart.EarleyChartParser):
    """All the trees of a `CFG`, as `nltk.EarleyChartParser` gives them."""


class FeatureEarleyChartParser(_Chart, earleychart.FeatureEarleyChartParser):
    """All the trees of a `FeatureGrammar`, as `nltk.FeatureEarleyChartParser` gives them."""


class ViterbiParser(_Gainsay, viterbi.ViterbiParser):
    """The most probable tree of a `PCFG`, as `nltk.ViterbiParser` gives it."""

    def parse(self, tokens: Iterable[Hashable]) -> Iterator[ProbabilisticTree]:
        """One tree, or none. Among trees that are equally probable, NLTK may choose another."""
        compiled = self._compiled(is_ranked=True)
        if compiled is None:
            yield from super().parse(tokens)
        else:
            tokens = list(tokens)
            readings = self._readings(compiled, tokens, wants_all=False)
            yield from map(TreeBuilder(compiled, tokens).probabilistic_tree, readings)


class InsideChartParser(_Gainsay, pchart.InsideChartParser):
    """All the trees of a `PCFG`, most probable first, as `nltk.InsideChartParser` gives them."""

    def parse(self, tokens: Iterable[Hashable]) -> Iterator[ProbabilisticTree]:
        """The trees of a list of tokens, each built when it is asked for."""
        compiled = self._compiled(is_ranked=True)
        if compiled is None:
            return cast(Iterator[ProbabilisticTree], super().parse(tokens))
        tokens = list(tokens)
        readings = self._readings(compiled, tokens)
        return map(TreeBuilder(compiled, tokens).probabilistic_tree, readings)

    def _check_settings(self) -> None:
        if self.beam_size:
            raise Unsupported("a beam prunes NLTK's own agenda; leave beam_size at 0")


_STAND_INS = {
    chart.ChartParser: ChartParser,
    earleychart.EarleyChartParser: EarleyChartParser,
    earleychart.FeatureEarleyChartParser: FeatureEarleyChartParser,
    featurechart.FeatureChartParser: FeatureChartParser,
    pchart.InsideChartParser: InsideChartParser,
    viterbi.ViterbiParser: ViterbiParser,
}


def load_parser(
    grammar_url: str,
    trace: int = 0,
    parser: type | None = None,
    chart_class: type | None = None,
    beam_size: int = 0,
    **load_args: Any,
) -> Any:
    """Load a grammar with `nltk.data.load`, and make the parser that suits it, as NLTK does.

    If `parser` is a class of NLTK's that has no stand-in here, that class is used as it is.
    """
    grammar = nltk.data.load(grammar_url, **load_args)
    if not isinstance(grammar, CFG):
        raise ValueError("The grammar must be a CFG, or a subclass thereof.")  # noqa: TRY004
    arguments: dict[str, Any] = {"trace": trace}
    default: type
    if isinstance(grammar, PCFG):
        default = InsideChartParser
        arguments |= {"beam_size": beam_size} if beam_size else {}
    else:
        default = FeatureChartParser if isinstance(grammar, FeatureGrammar) else ChartParser
        arguments |= {"chart_class": chart_class} if chart_class else {}
    made = _STAND_INS.get(parser, parser or default)(grammar, **arguments)
    is_text = not str(grammar_url).endswith(".pickle") and load_args.get("format") != "pickle"
    if isinstance(made, _Gainsay) and is_text:
        text = nltk.data.load(grammar_url, "text", cache=False, encoding=load_args.get("encoding"))
        made._source = str(grammar_url), text, grammar.start()
    return made


@lru_cache(maxsize=4)
def _parser_of_file(url: str, text: str) -> Parser:
    return Parser(Grammar.from_strings({url.removeprefix("file:"): text}))
