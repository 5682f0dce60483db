"""Fits the weights of `why`'s ranking to the records that `plant.py` has written.

The model is a softmax over all the sources of all the explanations of one sentence. It is fitted to
give most of the probability to the sources in the definition that has the slip. The weights go to
standard output, in the form of `src/explain/ranking/weights.tsv`.
"""

import argparse
import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

PENALTY = 0.5
"""For the square of each weight."""
STEPS = 150
RATE = 0.1

Json = dict[str, Any]
Vector = NDArray[np.float64]


def leads(explanation: Json) -> list[Json]:
    stand_in = {"definition": None, "violation": 0, "role": "", "clues": {"no-source": 1.0}}
    return explanation["leads"] or [stand_in]


def is_wanted(record: Json, explanation: Json, lead: Json) -> bool:
    if "wanted" in record:
        return lead["definition"] in record["wanted"]
    # For a wrong word, any repair will do that changes that word alone.
    wrong, meant = record["input"].lower().split(), record["meant"].lower().split()

    def mends(other: Json) -> bool:
        repair = other.get("repair", "").lower().split()
        return (
            bool({"repair", "misspelt"} & other["clues"].keys())
            and len(repair) == len(wrong)
            and all(a == b for a, b, c in zip(repair, wrong, meant, strict=True) if b == c)
        )

    message = explanation["violations"][0]["message"]
    return any(
        mends(it) and it["violations"][0]["message"] == message for it in record["explanations"]
    )


class Sums:
    """A sparse matrix whose columns are clues."""

    def __init__(self, rows: list[dict[str, float]], terms: dict[str, int]) -> None:
        self.count = len(rows)
        self.rows = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
        self.columns = np.array([terms.setdefault(it, len(terms)) for row in rows for it in row])
        self.values = np.array([value for row in rows for value in row.values()])

    def times(self, weights: Vector) -> Vector:
        return totals(self.rows, self.values * weights[self.columns], self.count)

    def gradient(self, errors: Vector, size: int) -> Vector:
        return totals(self.columns, self.values * errors[self.rows], size)


def totals(groups: NDArray[Any], values: Vector, size: int) -> Vector:
    return np.asarray(np.bincount(groups, values, size), dtype=np.float64)


class Sample:
    def __init__(self, records: list[Json]) -> None:
        self.terms: dict[str, int] = {}
        trees = [(n, it) for n, record in enumerate(records) for it in record["explanations"]]
        sources = [(n, t, it, lead) for t, (n, it) in enumerate(trees) for lead in leads(it)]
        self.trees = Sums([it["clues"] for _, it in trees], self.terms)
        self.sources = Sums([lead["clues"] for *_, lead in sources], self.terms)
        self.record = np.array([source[0] for source in sources])
        self.tree = np.array([source[1] for source in sources])
        self.wanted = np.array([is_wanted(records[n], it, lead) for n, _, it, lead in sources])
        self.count = len(records)

    def odds(self, weights: Vector) -> Vector:
        return np.asarray(
            np.exp(self.sources.times(weights) + self.trees.times(weights)[self.tree])
        )

    def fit(self, shares: Vector) -> Vector:
        """By Adam (Kingma and Ba 2015). `shares` says how much each record counts."""
        size = len(self.terms)
        weights, mean, spread = np.zeros(size), np.zeros(size), np.zeros(size)
        for step in range(1, STEPS + 1):
            odds = self.odds(weights)
            every, right = (
                totals(self.record, it, self.count) for it in (odds, odds * self.wanted)
            )
            # A record in which no source is right has nothing to teach.
            share = (shares * (right > 0))[self.record]
            errors = (
                share
                * odds
                * (1 / every[self.record] - self.wanted / (right + 1e-300)[self.record])
            )
            slope = PENALTY * weights + self.sources.gradient(errors, size)
            slope += self.trees.gradient(totals(self.tree, errors, self.trees.count), size)
            mean, spread = 0.9 * mean + 0.1 * slope, 0.99 * spread + 0.01 * slope**2
            scale = np.sqrt(spread / (1 - 0.99**step)) + 1e-8
            weights -= RATE * min(1, 3 - 3 * step / STEPS) * mean / (1 - 0.9**step) / scale
        return weights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    files = parser.parse_args().files
    records = [json.loads(line) for file in files for line in file.read_text("utf-8").splitlines()]
    sample = Sample(records)
    weights = sample.fit(np.ones(len(records)))
    print(dict(Counter(record["kind"] for record in records)), file=sys.stderr)
    for term, column in sorted(sample.terms.items()):
        if abs(weights[column]) >= 0.005:
            print(f"{weights[column]:.2f}", term, sep="\t")


if __name__ == "__main__":
    main()
