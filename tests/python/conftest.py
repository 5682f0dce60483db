"""Tests of the built programs with other people's tools. GAINSAY_BIN names their folder."""

import os
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def scratch(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """Work in an empty folder, with a cache of its own and the programs on the path."""
    programs = Path(os.environ.get("GAINSAY_BIN", PROJECT / "target/debug")).resolve()
    assert (programs / "gainsay-ace").is_file(), f"build the programs into {programs} first"
    monkeypatch.setenv("PATH", str(programs), prepend=os.pathsep)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def project() -> Path:
    return PROJECT
