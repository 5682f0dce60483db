"""Run Gainsay and its peers in turns on the same suites, and print times, memory and ratios.

A suite is NAME.txt, one sentence a line, beside NAME.gold.jsonl, whose first line names the grammar
and whose other lines give each sentence's readings (null: any one will do). A run whose readings
differ from those is an error, not a figure, and so is a listing whose derivations are not ACE's.
NAME.gen.jsonl is the same for generation, with an MRS on each line. It needs GNU time.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from plot import line_plot

SUITES = [
    "erg/short",
    "erg/prose",
    "erg/long",
    "erg/running",
    "zhong/cmnedu",
    "matrix/wh-apn/suite",
    "matrix/illustr1-anc-eng/suite",
]
LISTED = ["erg/prose"]
GENERATED = ["erg/short", "erg/prose"]
EVERYTHING = "--max-results=10000000"
# A node's name and span, in a derivation as either parser writes it.
NODE = re.compile(r"\(\d+ (\S+) \S+ (\d+) (\d+) ")
# Above ACE's defaults, so that it gives up on no sentence.
ACE_LIMITS = ["--max-chart-megabytes=8000", "--max-unpack-megabytes=9000"]
NLTK_PARSER = """
import sys, time, nltk
grammar = nltk.grammar.FeatureGrammar.fromstring(open(sys.argv[1], encoding="latin-1").read())
parser, start = nltk.parse.FeatureChartParser(grammar, max_time=None), time.perf_counter()
for line in sys.stdin:
    sum(1 for _ in parser.parse(line.split()))
print(time.perf_counter() - start)
"""

Command = Sequence[str | Path]


@dataclass(frozen=True, order=True)
class Run:
    seconds: float
    megabytes: float
    output: str


@dataclass(frozen=True)
class Suite:
    name: str
    grammar: Path
    sentences: list[str]
    readings: list[int | None]
    # A ranking model for both parsers, which then build only the best reading.
    model: Path | None = None

    @property
    def is_counted(self) -> bool:
        return None not in self.readings and self.model is None


def read_suite(folder: Path, name: str) -> Suite:
    gold = folder / f"{name}.gold.jsonl"
    head, *rows = map(json.loads, gold.read_text("utf-8").splitlines())
    sentences, readings = [row["input"] for row in rows], [row["readings"] for row in rows]
    return Suite(name, gold.parent / head["grammar"], sentences, readings)


def trees(derivations: Iterable[str]) -> list[list[tuple[str, ...]]]:
    """The derivations without their numbers, scores and tokens, in a fixed order."""
    return sorted(NODE.findall(derivation) for derivation in derivations)


class Bench:
    """The two parsers, with a scratch folder for ACE's images and Gainsay's cache."""

    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options, self.scratch = options, scratch
        self.images: dict[Path, Path] = {}

    def run(self, command: Command, lines: Sequence[str] = ()) -> Run:
        """The whole process, by the wall clock."""
        environment = os.environ | {"LC_ALL": "C.UTF-8", "XDG_CACHE_HOME": str(self.scratch)}
        # GNU time, because a child of this script starts out as large as the script. Pipes, because
        # a file would wait for the disk to take the images that ACE has just written.
        measured: Command = ["time", "--quiet", "--format=\\n%M", *command]
        given = "".join(f"{line}\n" for line in lines).encode()
        start = time.perf_counter()
        done = subprocess.run(
            measured, input=given, capture_output=True, env=environment, check=False
        )
        seconds = time.perf_counter() - start
        # ACE exits with 255 if any sentence has no reading.
        if done.returncode not in (0, 255):
            sys.exit(f"{' '.join(map(str, command))}: {done.stderr.decode(errors='replace')}")
        return Run(seconds, int(done.stderr.split()[-1]) / 1024, done.stdout.decode())

    def in_turns(self, *tasks: Callable[[], Run], rounds: int = 0) -> list[Run]:
        """The quickest run of each task."""
        runs = [[task() for task in tasks] for _ in range(rounds or self.options.rounds)]
        return [min(column) for column in zip(*runs, strict=True)]

    def gainsay(self, suite: Suite, *flags: str, threads: int = 1) -> Run:
        work = ["--max-results=0"] if suite.is_counted else ["--no-count", "--max-results=1"]
        command = [self.options.gainsay, "batch", "-g", suite.grammar, f"--threads={threads}"]
        command += ["--model", suite.model] if suite.model else []
        run = self.run([*command, *work, *flags, "-"], suite.sentences)
        records = [json.loads(line) for line in run.output.splitlines()]
        for record, wanted in zip(records, suite.readings, strict=True):
            if suite.is_counted:
                is_right = record["readings"] == wanted
            else:
                is_right = bool(record["results"]) == (wanted != 0)
            if not is_right:
                sys.exit(f"{suite.name}: other readings for {record['input']!r}")
        return run

    def ace(self, suite: Suite) -> Run:
        work = "-R" if suite.is_counted else "-1"
        model: Command = [f"--maxent={suite.model}"] if suite.model else []
        command = [self.options.ace, "-g", self.images[suite.grammar], work, *model, *ACE_LIMITS]
        return self.run(command, suite.sentences)

    def list_both(self, suite: Suite) -> list[Run]:
        """Every reading, with its MRS."""
        ace = [self.options.ace, "-g", self.images[suite.grammar], *ACE_LIMITS]
        ours = [self.options.gainsay, "batch", "-g", suite.grammar, "--threads=1", EVERYTHING, "-"]
        runs = self.in_turns(*(partial(self.run, it, suite.sentences) for it in (ace, ours)))
        answers = runs[0].output.rstrip("\n").split("\n\n\n")
        for answer, line in zip(answers, runs[1].output.splitlines(), strict=True):
            record = json.loads(line)
            wanted = [row.partition(" ;  (")[2] for row in answer.splitlines()[1:]]
            found = [result["derivation"] for result in record["results"]]
            if trees(f"({tree}" for tree in wanted) != trees(found):
                sys.exit(f"{suite.name}: other derivations for {record['input']!r}")
        return runs

    def generate_both(self, suite: Suite, meanings: list[str]) -> list[Run]:
        """Every sentence. ACE has its usual limits, without which it needs many gigabytes."""
        ace = [self.options.ace, "-g", self.images[suite.grammar], "-e"]
        ours = [self.options.gainsay, "generate", "-g", suite.grammar, "--threads=1", EVERYTHING]
        return self.in_turns(*(partial(self.run, it, meanings) for it in (ace, ours)))

    def compile_both(self, suite: Suite) -> list[Run]:
        """Also leaves ACE an image of the grammar, and Gainsay its cache."""
        image = self.images.setdefault(suite.grammar, self.scratch / f"{len(self.images)}.dat")
        nothing = Suite(suite.name, suite.grammar, [], [])
        self.gainsay(nothing)
        return self.in_turns(
            lambda: self.run([self.options.ace, "-g", suite.grammar, "-G", image]),
            lambda: self.gainsay(nothing, "--no-cache"),
        )

    def both(self, suite: Suite, rounds: int = 0) -> list[Run]:
        if suite.grammar not in self.images:
            self.compile_both(suite)
        return self.in_turns(lambda: self.ace(suite), lambda: self.gainsay(suite), rounds=rounds)


def print_row(name: str, peer: Run, ours: Run) -> None:
    cells = [f"{run.seconds:.3g} s, {run.megabytes:.0f} MB" for run in (peer, ours)]
    print(f"| {name} | {' | '.join(cells)} | {peer.seconds / ours.seconds:.1f} |", flush=True)


def print_heading(peer: str, ours: str = "Gainsay") -> None:
    print(f"\n| Work | {peer} | {ours} | Times as fast |\n|---|---|---|---|")


def part(suite: Suite, positions: Sequence[int]) -> Suite:
    sentences = [suite.sentences[position] for position in positions]
    return Suite(suite.name, suite.grammar, sentences, [suite.readings[at] for at in positions])


def against_ace(bench: Bench, suites: list[Suite]) -> None:
    print_heading("ACE")
    for suite in {suite.grammar: suite for suite in reversed(suites)}.values():
        print_row(f"compile for `{suite.name}`", *bench.compile_both(suite))
    first = suites[0]
    start = Suite(first.name, first.grammar, [bench.options.first_sentence], [None])
    print_row(f"start and parse “{start.sentences[0]}”", *bench.both(start, rounds=10))
    for suite in suites:
        if suite.name == bench.options.ranked and bench.options.model:
            suite = replace(suite, model=bench.options.model)
        print_row(f"`{suite.name}`{', ranked' * bool(suite.model)}", *bench.both(suite))
    for suite in (suite for suite in suites if suite.name in bench.options.listed):
        print_row(f"`{suite.name}`, every reading with its MRS", *bench.list_both(suite))
    for suite in (suite for suite in suites if suite.name in bench.options.generated):
        lines = (bench.options.folder / f"{suite.name}.gen.jsonl").read_text("utf-8").splitlines()
        meanings = [json.loads(line)["mrs"] for line in lines[1:]]
        print_row(f"`{suite.name}`, generation", *bench.generate_both(suite, meanings))


def two_threads(bench: Bench, suites: list[Suite]) -> None:
    """A batch, and two single sentences from the suites that ask only for a first reading."""
    print_heading("One thread", "Two threads")
    for suite in suites:
        bench.gainsay(part(suite, []))
    long = [suite for suite in suites if not suite.is_counted] or suites
    singles = [
        part(suite, [at]) for suite in long for at, count in enumerate(suite.readings) if count != 0
    ]

    def words(single: Suite) -> int:
        return len(single.sentences[0].split())

    slowest = max(singles, key=lambda single: bench.gainsay(single).seconds)
    longest = max(singles, key=words)
    for name, suite, rounds in [
        (f"`{suites[0].name}`", suites[0], 0),
        (f"the slowest sentence ({words(slowest)} words)", slowest, 10),
        (f"the longest sentence ({words(longest)} words)", longest, 10),
    ]:
        tasks = partial(bench.gainsay, suite), partial(bench.gainsay, suite, threads=2)
        print_row(name, *bench.in_turns(*tasks, rounds=rounds))


def against_nltk(bench: Bench, suite: Suite, step: int) -> None:
    """NLTK takes half an hour over Alvey, so its parsing time is scaled up from a sample."""
    print_heading("NLTK")
    sample = suite.sentences[step // 2 :: step]
    run = bench.run([sys.executable, "-c", NLTK_PARSER, suite.grammar], sample)
    parsing = float(run.output)
    whole = run.seconds - parsing + parsing * len(suite.sentences) / len(sample)
    [ours] = bench.in_turns(lambda: bench.gainsay(suite, "--no-cache"))
    name = f"`{suite.name}` (NLTK: {parsing:.0f} s for {len(sample)} of {len(suite.sentences)} sentences)"
    print_row(name, Run(whole, run.megabytes, ""), ours)


def plot_by_length(bench: Bench, suites: list[Suite], path: Path) -> None:
    """The time to a first reading, less start-up, for up to ten sentences of each length."""
    grammar = suites[0].grammar
    by_length: dict[int, list[str]] = {}
    for suite in (suite for suite in suites if suite.grammar == grammar):
        for sentence, readings in zip(suite.sentences, suite.readings, strict=True):
            if readings != 0:
                by_length.setdefault(len(sentence.split()), []).append(sentence)
    start = bench.both(Suite("start", grammar, [], []), rounds=5)
    series: dict[str, list[tuple[float, float]]] = {"ACE": [], "Gainsay": []}
    for words, sentences in sorted(by_length.items()):
        if words >= 3 and len(sample := sentences[:10]) >= 3:
            runs = bench.both(Suite("plot", grammar, sample, [None] * len(sample)), rounds=2)
            for points, run, idle in zip(series.values(), runs, start, strict=True):
                points.append((words, 1000 * (run.seconds - idle.seconds) / len(sample)))
    path.write_text(
        line_plot(series, "words in the sentence", "milliseconds to a first reading"), "utf-8"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the folder that holds the suites")
    parser.add_argument("suites", nargs="*", help="their names in it")
    parser.add_argument("--listed", nargs="*", default=LISTED, help="also list all their readings")
    parser.add_argument("--generated", nargs="*", default=GENERATED, help="also generate for them")
    parser.add_argument(
        "--model", type=Path, help="a ranking model for the suite named by --ranked"
    )
    parser.add_argument("--ranked", default="erg/running")
    parser.add_argument("--gainsay", type=Path, default=Path("target/release/gainsay"))
    parser.add_argument("--ace", type=Path, help="compare with this ACE program")
    parser.add_argument("--first-sentence", default="It rained.", help="to time starting up with")
    parser.add_argument(
        "--plot", type=Path, help="with --ace, only draw time against length in this SVG file"
    )
    parser.add_argument("--threads", action="store_true", help="compare one thread with two")
    parser.add_argument("--nltk", metavar="SUITE", help="compare with NLTK on this suite")
    parser.add_argument(
        "--nltk-step", type=int, default=12, help="give NLTK one sentence in so many"
    )
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    if not (options.ace or options.threads or options.nltk) or (options.plot and not options.ace):
        parser.error("give --ace, --threads or --nltk; --plot needs --ace")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options, Path(scratch))
        wild = sorted(options.folder.glob("wild/**/*.gold.jsonl"))
        found = [str(it.relative_to(options.folder)).removesuffix(".gold.jsonl") for it in wild]
        suites = [read_suite(options.folder, name) for name in options.suites or SUITES + found]
        if options.ace and not options.plot:
            against_ace(bench, suites)
        if options.threads:
            two_threads(bench, suites)
        if options.plot:
            plot_by_length(bench, suites, options.plot)
        if options.nltk:
            against_nltk(bench, read_suite(options.folder, options.nltk), options.nltk_step)


if __name__ == "__main__":
    main()
