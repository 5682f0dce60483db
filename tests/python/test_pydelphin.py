import json
import subprocess
from pathlib import Path

import pytest
from delphin import ace, commands, itsdb

SENTENCES = [
    "Kim sleeps.",
    "Kim sleep.",
    "Kim saw the dog in the park.",
    'The a@b \\s "x" sleeps.',
    "Zoë sleeps.",
]


def run(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


@pytest.fixture
def records() -> list[dict]:
    Path("corpus.txt").write_text("\n".join(SENTENCES), "utf-8")
    output = run("gainsay", "batch", "-n", "1000", "corpus.txt")
    found = [json.loads(line) for line in output.splitlines()]
    assert [record["readings"] > 0 for record in found] == [True, False, True, False, True]
    return found


@pytest.fixture
def image(project: Path) -> str:
    ace.compile(project / "grammars/english.gsy", "english.dat", executable="gainsay-ace")
    return "english.dat"


@pytest.mark.parametrize("tsdbinfo", [True, False])
def test_ace_parser_gets_what_batch_does(records: list[dict], image: str, tsdbinfo: bool) -> None:
    with ace.ACEParser(image, executable="gainsay-ace", tsdbinfo=tsdbinfo) as parser:
        for record in records:
            results = parser.interact(record["input"]).results()
            assert [(it["mrs"], it["derivation"]) for it in results] == [
                (it["mrs"], it["derivation"]) for it in record["results"]
            ]
            assert all(it.mrs().rels and it.derivation().terminals() for it in results)


def test_ace_parser_has_trees_tokens_and_errors(image: str) -> None:
    flags = ["-1", "--max-words", "9"]
    with ace.ACEParser(image, cmdargs=flags, executable="gainsay-ace") as parser:
        response = parser.interact("Kim saw the dog in the park.")
        assert len(response.results()) == 1
        assert "NP" in str(response.result(0).tree())
        assert response.tokens("initial").tokens[1].form == "saw"
        assert "unknown word" in parser.interact('the "zzq\\')["error"]
        assert "more than 9 words" in parser.interact("the " * 10)["error"]


def test_select_reads_a_written_profile(records: list[dict]) -> None:
    run("gainsay", "batch", "corpus.txt", "--format", "tsdb", "-o", "profile")
    rows = commands.select("i-id i-input readings", "profile")
    assert [tuple(row) for row in rows] == [
        (str(record["id"]), record["input"], str(record["readings"])) for record in records
    ]
    assert records[0]["results"][0]["mrs"] in run(
        "delphin", "select", "mrs where i-id = 1", "profile"
    )


def test_compare_finds_batch_and_process_alike(records: list[dict], image: str) -> None:
    run("gainsay", "batch", "corpus.txt", "-o", "first/")
    run("delphin", "mkprof", "--source", "first", "--skeleton", "--gzip", "skeleton")
    run("gainsay", "batch", "-n", "1000", "skeleton", "-o", "ours/")
    run("delphin", "process", "--executable", "gainsay-ace", "-g", image, "-s", "first", "theirs")
    compared = list(commands.compare("ours", "theirs"))
    assert [(it["test"], it["shared"], it["gold"]) for it in compared] == [
        (0, record["readings"], 0) for record in records if record["readings"]
    ]
    assert "<0,1,0>" in run("delphin", "compare", "ours", "theirs")
    assert [item["i-input"] for item in itsdb.TestSuite("ours")["item"]] == SENTENCES
    run("gainsay", "diff", "--exit-code", "ours", "theirs")
