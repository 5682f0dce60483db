"""Makes a grammar writer's slips in a TDL grammar, and a user's mistakes in its sentences."""

import random
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

COMMENT = re.compile(r'""".*?"""|"(?:[^"\\\n]|\\.)*"|#\|.*?\|#|;[^\n]*', re.DOTALL)
HEAD = re.compile(r"^[ \t]*([^\s:;%\[\]<>&]+)\s*:[=+<]", re.MULTILINE)
AFFIX = re.compile(r"%(?:pre|suf)fix(?:\s*\([^()]*\))+")
VALUE = re.compile(r"([A-Z][A-Z0-9_-]*)\s+([a-z0-9+-][\w+-]*)\s*[,\]]")
TAG = re.compile(r"#[\w-]+")
MEMBER = re.compile(r"<\s*(\[[^<>]*\]|#[\w-]+)\s*>")
# The files of the Grammar Matrix's core.
LIBRARY = {"matrix.tdl", "head-types.tdl", "mtr.tdl", "labels.tdl"}


@dataclass
class Definition:
    name: str
    file: Path
    lines: range
    start: int
    """Where its text begins in the file."""
    text: str
    """With comments and strings blanked out."""

    def parents(self) -> list[re.Match[str]]:
        """The names that stand outside all brackets."""
        body = AFFIX.sub(lambda it: " " * len(it[0]), self.text)
        found = re.compile(r'(?<![^\s&=+<])[^\s&.:=\[\]<>,#"]+').finditer(body, body.index(":") + 2)
        return [it for it in found if body.count("[", 0, it.end()) == body.count("]", 0, it.end())]


def blank(match: re.Match[str]) -> str:
    """A string stays a row of quotation marks, so that a list of strings does not look empty."""
    return re.sub(r"[^\n]", '"' if match[0].startswith('"') else " ", match[0])


def definitions(folder: Path) -> list[Definition]:
    found = []
    for file in sorted(folder.rglob("*.tdl")):
        text = file.read_text("utf-8", "replace")
        text = COMMENT.sub(blank, text)
        heads = list(HEAD.finditer(text))
        line, done = 1, 0
        for head, end in zip(heads, [it.start() for it in heads[1:]] + [len(text)], strict=False):
            line, done = line + text.count("\n", done, head.start()), head.start()
            own = text[head.start() : end].rstrip()
            lines = range(line, line + own.count("\n") + 1)
            found.append(Definition(head[1].lower(), file, lines, head.start(), own))
    return found


Edit = tuple[int, int, str]
"""A stretch of a definition's text, and what takes its place."""


class Slips:
    """Each kind of slip is a method that gives the edits which it could make to a definition."""

    def __init__(self, every: list[Definition], draw: random.Random) -> None:
        self.every, self.draw = every, draw
        self.values: dict[str, set[str]] = defaultdict(set)
        for feature, value in (pair for it in every for pair in VALUE.findall(it.text)):
            self.values[feature].add(value)
        self.kinds: dict[str, Callable[[Definition], list[Edit]]] = {
            "value": self.value,
            "supertype": self.supertype,
            "tag": self.tag,
            "list": self.length,
            "affix": self.affix,
            "rule": self.omission,
        }

    def value(self, target: Definition) -> list[Edit]:
        places = VALUE.finditer(target.text)
        return [(*it.span(2), self.draw.choice(sorted(self.values[it[1]]))) for it in places]

    def supertype(self, target: Definition) -> list[Edit]:
        """The supertype of a definition nearby, as after copying the wrong line."""
        at = self.every.index(target)
        near = [it for it in self.every[max(at - 15, 0) : at + 15] if it.file == target.file]
        names = [parent[0] for it in near for parent in it.parents()]
        return [(*it.span(), self.draw.choice(names)) for it in target.parents()]

    def tag(self, target: Definition) -> list[Edit]:
        tags = TAG.findall(target.text)
        return [(*it.span(), self.draw.choice(tags)) for it in TAG.finditer(target.text)]

    def length(self, target: Definition) -> list[Edit]:
        """A member too many, or less often one too few."""
        member = self.draw.choice(["[ ]", "[ OPT - ]", "synsem"])
        edits = [(*it.span(), f"< {member} >") for it in re.finditer(r"<\s*>", target.text)]
        edits += [(*it.span(), f"], {member} >") for it in re.finditer(r"\]\s*>", target.text)]
        if self.draw.random() < 0.4:
            edits += [
                (*it.span(1), "\n" * it[1].count("\n")) for it in MEMBER.finditer(target.text)
            ]
        return edits

    def affix(self, target: Definition) -> list[Edit]:
        letters = re.finditer(r"(?<=\(\* )[^\s()]*([^\s()])(?=\))", target.text)
        return [(*it.span(1), self.draw.choice("abcdefghijklmnopqrstuvwxyz")) for it in letters]

    def omission(self, target: Definition) -> list[Edit]:
        is_word = "STEM" in target.text or "ORTH" in target.text
        return [] if is_word else [(0, len(target.text), "\n" * target.text.count("\n"))]


def mistake(sentence: str, forms: list[str], draw: random.Random) -> str:
    """The sentence with a letter left out, or with another word that shares most of one's letters."""
    words = sentence.split()
    at = draw.randrange(len(words))
    word = words[at]
    half = max(len(word) // 2, 3)
    related = [
        it for it in forms if it[:half] == word[:half] or it[-half - 1 :] == word[-half - 1 :]
    ]
    if draw.random() < 0.2 and len(word) > 3:
        cut = draw.randrange(len(word))
        words[at] = word[:cut] + word[cut + 1 :]
    else:
        words[at] = draw.choice(related or [word])
    return " ".join(words)
