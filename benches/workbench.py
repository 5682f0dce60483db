"""Times the workbench from saving a grammar's file until the page shows what the corpus lost.

It works on a copy of FOLDER. Each round replaces OLD by NEW in FILE, which must lose some
sentence, and then puts it back. It needs selenium, chromium and chromedriver.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from selenium.webdriver import Chrome, ChromeOptions, ChromeService

# Notes the time of the first frame after the table is complete, with every cause.
WATCH = """
const change = arguments[0];
window.shown = new Promise((resolve) => {
  const observer = new MutationObserver(() => {
    if (!document.querySelector(`td .${change}`) || document.querySelector("progress")) return;
    observer.disconnect();
    requestAnimationFrame(() => setTimeout(() => resolve(Date.now())));
  });
  observer.observe(document.getElementById("view"), { childList: true });
});
"""


def start_browser() -> Chrome:
    options = ChromeOptions()
    options.binary_location = shutil.which("chromium") or "chromium"
    for flag in ["--headless", "--window-size=1366,768"] + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    return Chrome(options, ChromeService(shutil.which("chromedriver")))


def time_save(browser: Chrome, file: Path, text: bytes, change: str) -> float:
    """The milliseconds from the save to the page that shows this change."""
    time.sleep(0.5)
    browser.execute_script(WATCH, change)
    saved = time.time()
    file.write_bytes(text)
    return float(browser.execute_script("return window.shown")) - 1000 * saved


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds all the grammar's files")
    parser.add_argument("grammar", help="the top file, within the folder")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("file", help="the file to edit, within the folder")
    parser.add_argument("old")
    parser.add_argument("new")
    parser.add_argument("--bin", default="target/release/gainsay")
    parser.add_argument("--rounds", type=int, default=10)
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch, start_browser() as browser:
        folder = Path(shutil.copytree(arguments.folder, Path(scratch) / "grammar"))
        file = folder / arguments.file
        whole = file.read_bytes()
        broken = whole.replace(arguments.old.encode(), arguments.new.encode(), 1)
        if broken == whole:
            parser.error(f"{arguments.file} does not contain {arguments.old!r}")
        command = [arguments.bin, "serve", "-g", folder / arguments.grammar, arguments.corpus]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                browser.get(server.stdout.readline().strip() + "#corpus")
                browser.implicitly_wait(60)
                browser.find_element("css selector", ".run .note")
                saves = [(broken, "lost"), (whole, "gained")] * arguments.rounds
                times = [time_save(browser, file, *save) for save in saves]
            finally:
                server.terminate()
    for name, some in [("losing", times[::2]), ("regaining", times[1::2])]:
        print(f"{name}: median {statistics.median(some):.0f} ms, slowest {max(some):.0f} ms")


if __name__ == "__main__":
    main()
