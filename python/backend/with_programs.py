"""The build backend: maturin, and then the programs `gainsay` and `gainsay-ace` added to its wheel.

maturin builds either an extension module or programs, never both. The programs in the wheel are the
ones that `cargo build` makes, so they have every command and start without Python.
"""

import argparse
import base64
import hashlib
import json
import os
import shutil
import stat
import subprocess
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin
from maturin import (
    build_sdist,
    get_requires_for_build_sdist,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_sdist",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]

# maturin warns that it is not the backend, which matters only to someone who runs it directly.
os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"

Settings = Mapping[str, Any] | None


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    programs = build_programs(config_settings)
    name = maturin.build_wheel(wheel_directory, config_settings, metadata_directory)
    add_programs(Path(wheel_directory, name), programs)
    return name


def build_editable(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    programs = build_programs(config_settings)
    name = maturin.build_editable(wheel_directory, config_settings, metadata_directory)
    add_programs(Path(wheel_directory, name), programs)
    return name


def build_programs(settings: Settings) -> list[Path]:
    """Build with the profile and target that maturin is given, so that both share the library."""
    if not shutil.which("cargo"):
        raise SystemExit("Building Gainsay needs Rust: see https://rustup.rs")
    flags = argparse.ArgumentParser(allow_abbrev=False)
    flags.add_argument("--profile", default="release")
    flags.add_argument("--target")
    flags.add_argument("--target-dir")
    chosen, _ = flags.parse_known_args(maturin.get_maturin_pep517_args(settings))
    # `--workspace` gives each crate the features that it has when the extension module is built.
    command = ["cargo", "build", "--workspace", "--bins"]
    command += [f"--{name.replace('_', '-')}={it}" for name, it in vars(chosen).items() if it]
    command += ["--message-format=json-render-diagnostics"]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    messages = map(json.loads, output.splitlines())
    return [Path(it["executable"]) for it in messages if it.get("executable")]


def add_programs(wheel: Path, programs: list[Path]) -> None:
    """Rewrite a wheel with the programs among its scripts, and in its list of files."""
    with zipfile.ZipFile(wheel) as old:
        files = {entry: old.read(entry) for entry in old.infolist()}
    record = next(entry for entry in files if entry.filename.endswith(".dist-info/RECORD"))
    scripts = record.filename.removesuffix(".dist-info/RECORD") + ".data/scripts"
    listed = files.pop(record).splitlines()
    for program in programs:
        entry = zipfile.ZipInfo(f"{scripts}/{program.name}", record.date_time)
        entry.external_attr = (stat.S_IFREG | 0o755) << 16
        files[entry] = content = program.read_bytes()
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
        listed.append(f"{entry.filename},sha256={digest},{len(content)}".encode())
    files[record] = b"\n".join(listed) + b"\n"
    with zipfile.ZipFile(wheel, "w") as new:
        for entry, content in files.items():
            new.writestr(entry, content, zipfile.ZIP_DEFLATED)
