"""The step that adds the programs to a wheel. `.ci/packages` builds and installs real ones."""

import runpy
import subprocess
import sys
import zipfile
from pathlib import Path


def test_pip_installs_the_programs_of_a_wheel(project):
    wheel, info = Path("toy-1-py3-none-any.whl"), "toy-1.dist-info"
    with zipfile.ZipFile(wheel, "w") as files:
        files.writestr(f"{info}/METADATA", "Metadata-Version: 2.1\nName: toy\nVersion: 1\n")
        files.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        files.writestr(f"{info}/RECORD", f"{info}/METADATA,,\n{info}/WHEEL,,\n{info}/RECORD,,\n")
    Path("greet").write_text("#!/bin/sh\necho hello\n")
    backend = runpy.run_path(str(project / "python/backend/with_programs.py"))
    backend["add_programs"](wheel, [Path("greet")])

    with zipfile.ZipFile(wheel) as files:
        listed = [it.split(",")[0] for it in files.read(f"{info}/RECORD").decode().splitlines()]
        assert sorted(listed) == sorted(files.namelist())
    install = [sys.executable, "-m", "pip", "install", "--no-index", "--target", "site", wheel]
    subprocess.run(install, check=True)
    assert subprocess.check_output("site/bin/greet") == b"hello\n"
