"""Times the Python package: against NLTK on a suite, or the cost of one short call.

    python3 benches/from_python.py GRAMMAR SENTENCES [--every N]
    python3 benches/from_python.py

The second form is to be compared with `cargo bench --bench parse -- "three words"`.
"""

import argparse
import statistics
import time
import timeit
from pathlib import Path

import nltk
from nltk.grammar import FeatureGrammar

import gainsay
import gainsay.nltk


def against_nltk(grammar_file: Path, sentence_file: Path, every: int) -> None:
    """Both parsers build the first tree of each sentence, in turns, timed by the wall clock."""
    has_features = grammar_file.suffix == ".fcfg"
    grammar_class = FeatureGrammar if has_features else nltk.CFG
    grammar = grammar_class.fromstring(grammar_file.read_text("latin1"))
    name = "FeatureChartParser" if has_features else "ChartParser"
    parsers = [getattr(module, name)(grammar, max_time=None) for module in (nltk, gainsay.nltk)]

    started = time.perf_counter()
    parsers[1].parse_one([])
    print(f"Gainsay compiles the grammar in {time.perf_counter() - started:.3f} s")

    lines = sentence_file.read_text("latin1").splitlines()
    sentences = [line.split(":")[-1].strip("* ") for line in lines if line and line[0] != "#"]
    totals = [0.0, 0.0]
    for sentence in sentences[::every]:
        is_parsed = set()
        for side, parser in enumerate(parsers):
            started = time.perf_counter()
            is_parsed.add(parser.parse_one(sentence.split()) is not None)
            totals[side] += time.perf_counter() - started
        if len(is_parsed) > 1:
            raise SystemExit(f"only one of the two parses {sentence!r}")
    print(f"{len(sentences[::every])} sentences: NLTK {totals[0]:.3f} s, Gainsay {totals[1]:.3f} s")
    print(f"{totals[0] / totals[1]:.1f} times as fast")


def one_call() -> None:
    parser, calls = gainsay.Parser(gainsay.Grammar.english()), 200
    assert parser.parse("Kim saw Sandy")
    rounds = timeit.repeat(lambda: parser.parse("Kim saw Sandy").total, number=calls, repeat=100)
    best, median = (1e6 * it(rounds) / calls for it in (min, statistics.median))
    print(f"three words: {median:.1f} µs a call, and {best:.1f} µs in the best round")


if __name__ == "__main__":
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("grammar", type=Path, nargs="?")
    flags.add_argument("sentences", type=Path, nargs="?")
    flags.add_argument("--every", type=int, default=1, help="take only every Nth sentence")
    arguments = flags.parse_args()
    if arguments.sentences:
        against_nltk(arguments.grammar, arguments.sentences, arguments.every)
    elif arguments.grammar:
        flags.error("a grammar needs a file of sentences")
    else:
        one_call()
