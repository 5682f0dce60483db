"""Processors for PyDelphin, which work with `TestSuite.process` and give its `Response`s.

>>> from gainsay import Grammar
>>> response = Parser(Grammar.english()).interact("Kim sleeps.")
>>> type(response.result(0).mrs()).__name__
'MRS'
"""

from __future__ import annotations

import platform
import time
from datetime import datetime
from typing import TYPE_CHECKING, Any

from delphin.interface import Processor, Response

import gainsay
from gainsay.errors import InputError, LimitError
from gainsay.grammar import Grammar, StrPath

if TYPE_CHECKING:
    from typing_extensions import Self

__all__ = ["Generator", "Parser"]


class _Processor(Processor):
    """What both directions share: the record of the run, and the timing of each item."""

    def __init__(self, grammar: Grammar | StrPath) -> None:
        self.grammar = grammar if isinstance(grammar, Grammar) else Grammar.load(grammar)
        size = self.grammar._handle.size()
        self.run_info: dict[str, Any] = {
            "run-id": 0,
            "application": f"Gainsay {gainsay.__version__}",
            "grammar": self.grammar._handle.version() or self.grammar.name,
            "avms": size["types"],
            "lexicon": size["entries"],
            "lrules": size["lexical_rules"],
            "rules": size["rules"],
            "os": platform.platform(),
            "start": datetime.now().astimezone(),
        }

    def interact(self, datum: str) -> Response:
        """Process one input. A limit or an unknown word is reported under `error`, not raised."""
        started = time.perf_counter()
        response = Response(input=datum, task=self.task, run=self.run_info, results=[])
        response.update(self._process(datum))
        response["treal"] = response["total"] = round(1000 * (time.perf_counter() - started))
        return response

    def process_item(self, datum: str | None, keys: dict[str, Any] | None = None) -> Response:
        """Process one item of a test suite, whose empty field is None."""
        response = self.interact(datum or "")
        if keys is not None:
            response["keys"] = keys
        return response

    def _process(self, datum: str) -> dict[str, Any]:
        raise NotImplementedError

    def __enter__(self) -> Self:
        """There is nothing to close, but code written for ACE uses `with`."""
        return self

    def __exit__(self, *exception: object) -> None:
        pass


class Parser(_Processor):
    """Parses items, as `delphin.ace.ACEParser` does, with a grammar or the path of its config.

    A response has the best `max_results` readings, and its `readings` counts them all. With
    `count=False`, `readings` is the number of results. Other options go to `gainsay.Parser`.
    """

    task = "parse"

    def __init__(self, grammar: Grammar | StrPath, *, max_results: int = 10, **options: Any):
        super().__init__(grammar)
        self._parser = gainsay.Parser(self.grammar, listed=max_results, **options)

    def _process(self, datum: str) -> dict[str, Any]:
        parse = self._parser.parse(datum)
        derivations, trees = parse._handle.full_derivations(), parse._handle.labelled_brackets()
        results = []
        for rank, reading in enumerate(parse[: len(derivations)]):
            result = {"result-id": rank, "derivation": derivations[rank], "tree": trees[rank]}
            results.append(result | _meaning_and_score(reading.mrs, reading.score))
        is_counted = self._parser._options["count"] and not parse.limit
        initial = self._parser._handle.tokenise(datum)
        fields = {
            "results": results,
            "readings": parse.total if is_counted else len(results),
            "tokens": {"initial": initial, "internal": parse._handle.tokens()},
        }
        if problems := parse._handle.problems():
            fields["error"] = "; ".join(problems)
        return fields


class Generator(_Processor):
    """Generates from SimpleMRS, as `delphin.ace.ACEGenerator` does.

    The options go to `gainsay.Generator`.
    """

    task = "generate"

    def __init__(self, grammar: Grammar | StrPath, **options: Any) -> None:
        super().__init__(grammar)
        self._generator = gainsay.Generator(self.grammar, **options)

    def _process(self, datum: str) -> dict[str, Any]:
        try:
            generation = self._generator.generate(datum)
        except (InputError, LimitError) as error:
            return {"readings": 0, "error": str(error)}
        results = [
            {"result-id": rank, "surface": it.text, "derivation": it.tree.derivation}
            | _meaning_and_score(it.mrs, it.tree.score)
            for rank, it in enumerate(generation)
        ]
        fields: dict[str, Any] = {"results": results, "readings": len(results)}
        if problem := generation.limit or "; ".join(generation.obstacles):
            fields["error"] = problem
        return fields


def _meaning_and_score(mrs: gainsay.Mrs | None, score: float) -> dict[str, Any]:
    return {"flags": [(":ascore", score)]} | ({"mrs": str(mrs)} if mrs else {})
