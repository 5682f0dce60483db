"""Plants slips in a TDL grammar, and records what `gainsay why --clues` makes of each.

A slip counts if the grammar still loads and a sentence that parsed no longer does. Some records are of a
wrong word in the sentence instead, so that the ranking does not learn to blame the grammar every time.
The grammar's folder must hold all its files, with the configuration in `ace/config.tdl`.
"""

import argparse
import json
import random
import re
import shutil
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

from slips import LIBRARY, Definition, Slips, definitions, mistake

TRIES = 10
"""For each slip that is wanted."""
IN_LIBRARY = 0.08
"""The share of slips that may fall in the Grammar Matrix's core."""

Json = dict[str, Any]


class Planter:
    def __init__(self, program: str, folder: Path, sentences: str, draw: random.Random) -> None:
        self.program, self.folder, self.draw = program, folder, draw
        self.every = definitions(folder)
        self.slips = Slips(self.every, draw)
        self.named: dict[str, list[Definition]] = defaultdict(list)
        for definition in self.every:
            self.named[definition.name].append(definition)
        self.at_line = {(it.file.name, line): it.name for it in self.every for line in it.lines}
        parsed = self.run(["batch", "-"], sentences)
        self.good = [it for it in parsed if it["results"] and len(it["input"].split()) > 1]

    def run(self, arguments: list[str], text: str) -> list[Json]:
        """No records if the grammar does not load."""
        grammar = ["-g", str(self.folder / "ace" / "config.tdl"), "--no-cache", "--threads", "1"]
        command = [self.program, *arguments, *grammar]
        done = subprocess.run(
            command, input=text, capture_output=True, encoding="utf-8", check=False
        )
        if done.returncode not in (0, 2):
            raise RuntimeError(f"{text}: {done.stderr}")
        return [json.loads(line) for line in done.stdout.splitlines()]

    def explanations(self, sentence: str) -> list[Json]:
        """Each with its clues, and with the definition, the role and the clues of each source."""
        found = []
        for report in self.run(["why", "--format", "json", "--clues"], sentence):
            if report["outcome"] != "fails":
                continue
            for it, (clues, leads) in zip(
                report["explanations"], report.get("clues", []), strict=True
            ):
                sources = [
                    (n, s) for n, each in enumerate(it["violations"]) for s in each["sources"]
                ]
                it["clues"] = clues
                it["leads"] = [
                    {
                        "definition": self.at_line.get((Path(source["file"]).name, source["line"])),
                        "violation": violation,
                        "role": source["role"],
                        "clues": lead,
                    }
                    for (violation, source), lead in zip(sources, leads, strict=True)
                ]
                found.append(it)
        return found

    def slip(self, kind: str) -> Json | None:
        record = self.draw.choice(self.good)
        names = re.findall(r"\(\d+ (\S+)", record["results"][0]["derivation"].lower())
        for name in names if kind != "rule" else []:
            parents = {p[0].lower() for it in self.named[name] for p in it.parents()}
            names.extend(sorted(parents - set(names)))
        targets = [it for name in sorted(set(names)) for it in self.named[name]]
        if self.draw.random() > IN_LIBRARY:
            targets = [it for it in targets if it.file.name not in LIBRARY]
        self.draw.shuffle(targets)
        for target in targets:
            edits = [
                it for it in self.slips.kinds[kind](target) if target.text[it[0] : it[1]] != it[2]
            ]
            if not edits:
                continue
            start, end, new = self.draw.choice(edits)
            before = target.file.read_text("utf-8", "replace")
            edited = before[: target.start + start] + new + before[target.start + end :]
            target.file.write_text(edited, "utf-8")
            explanations = self.explanations(record["input"])
            target.file.write_text(before, "utf-8")
            wanted = [it[0].lower() for it in target.parents()] if kind == "rule" else [target.name]
            slip = f"{target.name}: {target.text[start:end]} -> {new}"
            found = {"slip": slip, "input": record["input"], "wanted": wanted}
            return {**found, "explanations": explanations} if explanations else None
        return None

    def wrong_word(self) -> Json | None:
        """The explanations that are wanted are those whose repair is the sentence as it was."""
        meant = " ".join(self.draw.choice(self.good)["input"].split())
        forms = sorted({word for it in self.good for word in it["input"].split()})
        sentence = mistake(meant, forms, self.draw)
        explanations = self.explanations(sentence) if sentence != meant else []
        return (
            {"input": sentence, "meant": meant, "explanations": explanations}
            if explanations
            else None
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", default="target/release/gainsay")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--each", type=int, default=8, help="slips of each kind")
    parser.add_argument("--kinds", default="value,supertype,tag,list,affix,rule,word")
    parser.add_argument("grammar", type=Path, help="the grammar's folder")
    parser.add_argument("sentences", type=Path, help="one a line; those that parse are used")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as work:
        folder = shutil.copytree(options.grammar, Path(work, "g"), copy_function=shutil.copyfile)
        sentences = options.sentences.read_text("utf-8")
        planter = Planter(options.bin, folder, sentences, random.Random(options.seed))
        if not planter.good:
            parser.error("the grammar does not load, or parses no sentence of two words or more")
        for kind in options.kinds.split(","):
            left = options.each
            for _ in range(TRIES * options.each):
                record = planter.wrong_word() if kind == "word" else planter.slip(kind)
                if record:
                    print(json.dumps({"grammar": options.grammar.name, "kind": kind, **record}))
                    left -= 1
                if left == 0:
                    break


if __name__ == "__main__":
    main()
