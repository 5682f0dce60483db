"""Puts one wrong word into good sentences, and sees whether `why` finds the tree that was meant.

docs/why.md has the method.
"""

import argparse
import json
import random
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = dict[str, Any]
Skeleton = frozenset[tuple[str, int, int]]


def why(gainsay: Path, grammar: Path, sentences: list[str]) -> list[Json]:
    call = [str(gainsay), "why", "-g", str(grammar), "--format", "json"]
    run = subprocess.run(
        call, input="\n".join(sentences), text=True, capture_output=True, check=True
    )
    return [json.loads(line) for line in run.stdout.splitlines()]


def nodes(tree: Json) -> Iterator[Json]:
    yield tree
    for child in tree.get("children", []):
        yield from nodes(child)


def skeleton(tree: Json) -> Skeleton:
    """The rules that join two phrases or more, with their spans."""
    joining = (node for node in nodes(tree) if len(node.get("children", [])) > 1)
    return frozenset((node["name"], node["start"], node["end"]) for node in joining)


def spoil(reports: list[Json], chance: random.Random) -> Iterator[tuple[str, Skeleton]]:
    """Each word gives way to another form of its entry, or to another word with its label."""
    forms: dict[tuple[str, str], set[str]] = {}
    places = []
    for report in reports:
        for leaf in nodes(report["witness"]):
            word = report["words"][leaf["start"]] if leaf["end"] == leaf["start"] + 1 else ""
            if "children" not in leaf and word.isalpha():
                kinds = [("entry", leaf["name"]), ("label", leaf.get("label", ""))]
                for kind in kinds:
                    forms.setdefault(kind, set()).add(word)
                places.append((report, leaf["start"], kinds))
    while True:
        report, position, kinds = chance.choice(places)
        words = list(report["words"])
        if others := sorted(forms[chance.choice(kinds)] - {words[position]}):
            words[position] = chance.choice(others)
            yield " ".join(words), skeleton(report["witness"])


def trials(gainsay: Path, name: str, count: int, seed: int) -> list[tuple[Json, Skeleton]]:
    """What `why` says of spoilt sentences that have no reading, and the tree of each original."""
    grammar = Path(f"grammars/{name}.gsy")
    lines = Path(f"corpora/{name}.txt").read_text("utf-8").splitlines()
    good = [re.sub(r"^\d+: ", "", line) for line in lines if line.strip()[:1] not in "*#"]
    reports = [it for it in why(gainsay, grammar, good) if it["readings"] == 1]
    spoilt = spoil(reports, random.Random(seed))
    found: list[tuple[Json, Skeleton]] = []
    while missing := count - len(found):
        sentences, meant = zip(*(next(spoilt) for _ in range(missing)), strict=True)
        answers = zip(why(gainsay, grammar, list(sentences)), meant, strict=True)
        found += [(report, tree) for report, tree in answers if report["readings"] == 0]
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gainsay", type=Path, default=Path("target/release/gainsay"))
    parser.add_argument(
        "--sentences", type=int, default=300, help="for English; a third for each other"
    )
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    print(f"{'':<10}{'sentences':>10}{'first':>8}{'top 3':>8}")
    for name in ["english", "german", "spanish"]:
        count = options.sentences // (1 if name == "english" else 3)
        first = listed = 0
        for report, meant in trials(options.gainsay, name, count, options.seed):
            hits = ["tree" in it and skeleton(it["tree"]) == meant for it in report["explanations"]]
            first += any(hits[:1])
            listed += any(hits)
        print(f"{name:<10}{count:>10}{first / count:>8.0%}{listed / count:>8.0%}")


if __name__ == "__main__":
    main()
