"""Time `gainsay lsp` from an edit to its diagnostics, beside `gainsay check --no-cache`.

    python3 benches/editing.py target/release/gainsay erg/ace/config.tdl erg/lextypes.tdl

The edits are made to the TDL file that is named last, and are never saved.
"""

import argparse
import json
import re
import statistics
import subprocess
import time
from pathlib import Path
from typing import Any

REPEATS = 5


class Editor:
    """Has one file open in the server."""

    def __init__(self, program: str, file: Path, *flags: str) -> None:
        pipe = subprocess.PIPE
        self.server = subprocess.Popen([program, "lsp", *flags], stdin=pipe, stdout=pipe)
        self.uri, self.version = file.absolute().as_uri(), 0
        self.request("initialize", {"capabilities": {}})
        text = file.read_text(encoding="utf-8", errors="replace")
        self.notify(
            "didOpen", {"textDocument": {**self.document(), "languageId": "", "text": text}}
        )

    def document(self) -> dict[str, Any]:
        return {"uri": self.uri, "version": self.version}

    def send(self, message: dict[str, Any]) -> None:
        assert self.server.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def receive(self) -> Any:
        assert self.server.stdout
        length = int(self.server.stdout.readline().split()[1])
        return json.loads(self.server.stdout.read(length + 2))

    def notify(self, method: str, parameters: dict[str, Any]) -> None:
        self.send({"method": f"textDocument/{method}", "params": parameters})

    def request(self, method: str, parameters: dict[str, Any]) -> Any:
        self.send({"id": 1, "method": method, "params": parameters})
        while "id" not in (message := self.receive()):
            pass
        return message["result"]

    def ask(self, method: str, line: int, character: int) -> Any:
        position = {"line": line, "character": character}
        return self.request(
            f"textDocument/{method}", {"textDocument": self.document(), "position": position}
        )

    def set_line(self, line: int, text: str) -> None:
        self.version += 1
        whole = {"start": {"line": line, "character": 0}, "end": {"line": line, "character": 10**6}}
        change = {"range": whole, "text": text}
        self.notify("didChange", {"textDocument": self.document(), "contentChanges": [change]})

    def diagnostics(self) -> Any:
        while True:
            found = self.receive().get("params", {})
            if (found.get("uri"), found.get("version")) == (self.uri, self.version):
                return found["diagnostics"]


def report(what: str, seconds: list[float]) -> None:
    print(f"{what:32} median {statistics.median(seconds):.3f} s, worst {max(seconds):.3f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("grammar")
    parser.add_argument("file", type=Path)
    arguments = parser.parse_args()
    times: dict[str, list[float]] = {}

    def note(what: str, started: float) -> None:
        times.setdefault(what, []).append(time.perf_counter() - started)

    started = time.perf_counter()
    editor = Editor(arguments.program, arguments.file)
    editor.diagnostics()
    note("opening the file", started)

    # The last definition whose first line ends in `&` after one parent.
    lines = arguments.file.read_text(encoding="utf-8", errors="replace").split("\n")
    pattern = re.compile(r"(\S+ := \S+) &\s*$")
    number, start = [(n, it[1]) for n, line in enumerate(lines) if (it := pattern.match(line))][-1]
    edits = [
        ("a misspelt name", f"{start}-x &", True),
        ("a syntax error", f"{start} & [", True),
        ("an edit that leaves no error", f"{start} &", False),
    ]
    check = [arguments.program, "check", "--no-cache", arguments.grammar]
    for _ in range(REPEATS):
        for what, line, is_wrong in edits:
            started = time.perf_counter()
            editor.set_line(number, line)
            assert any(it["severity"] == 1 for it in editor.diagnostics()) == is_wrong, what
            note(what, started)
        for method in ("hover", "definition", "completion"):
            started = time.perf_counter()
            assert editor.ask(method, number, len(start) - 1)
            note(method, started)
        started = time.perf_counter()
        subprocess.run(check, capture_output=True, check=True)
        note("check --no-cache", started)
    editor.server.communicate()
    for what, seconds in times.items():
        report(what, seconds)


if __name__ == "__main__":
    main()
