"""Show that `gainsay batch` needs no more memory for ten times the corpus, and ten times as long.

    python3 benches/long_run.py target/release/gainsay

It exits with status 1 if the long run takes over 5% more memory or over 11 times the time.
"""

import argparse
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

GRAMMAR = Path(__file__).resolve().parents[1] / "tests/grammars/pets.gsy"


class Cost(NamedTuple):
    seconds: float
    processor_seconds: float
    megabytes: float


def write_corpus(path: Path, sentences: int) -> None:
    """A third have a word never seen before, as the tail of a real corpus does."""
    choose = random.Random(1).choice
    subjects = ["kim", "cats", "zoë", "kim and cats"]
    predicates = ["sleeps", "purr", "sees her", "sees her with cats"]
    with path.open("w", encoding="utf-8") as corpus:
        for number in range(sentences):
            subject = f"name{number}" if number % 3 == 0 else choose(subjects)
            corpus.write(f"{subject} {choose(predicates)}\n")


def peak_megabytes(process: int) -> float:
    """From Linux, as the figure of `wait4` never falls below this script's own size."""
    peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text())
    return int(peak[1]) / 1024 if peak else 0.0


def measure(command: list[str], sentences: int) -> Cost:
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as run:
        assert run.stdout is not None
        records, megabytes = 0, 0.0
        while block := run.stdout.read(1 << 16):
            records += block.count(b"\n")
            megabytes = max(megabytes, peak_megabytes(run.pid))
        _, status, usage = os.wait4(run.pid, 0)
    if status != 0 or records != sentences:
        sys.exit(f"{records} records for {sentences} sentences, and status {status}")
    return Cost(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, megabytes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--sentences", type=int, default=1_000_000, help="in the long run")
    parser.add_argument("--threads", default="2")
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()

    costs: dict[int, list[Cost]] = {args.sentences // 10: [], args.sentences: []}
    command = [args.binary, "batch", "-q", "-g", str(GRAMMAR), "--threads", args.threads]
    with tempfile.TemporaryDirectory() as folder:
        for size in costs:
            write_corpus(Path(folder, str(size)), size)
        for _ in range(args.rounds):
            for size, runs in costs.items():
                runs.append(measure([*command, f"{folder}/{size}"], size))

    short, long = (Cost(*map(statistics.median, zip(*runs))) for runs in costs.values())
    ratio = Cost(*(more / less for more, less in zip(long, short)))
    print(f"{'sentences':>10} {'time (s)':>10} {'CPU (s)':>10} {'peak (MB)':>10}")
    for name, cost in zip([*(f"{size:,}" for size in costs), "ratio"], [short, long, ratio]):
        print(f"{name:>10}", *(f"{figure:10.2f}" for figure in cost))
    sys.exit(ratio.megabytes > 1.05 or ratio.seconds > 11)


if __name__ == "__main__":
    main()
