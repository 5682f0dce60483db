"""The examples in the manual and the docstrings, and the notebook."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

import gainsay

MODULES = [it.name for it in pkgutil.walk_packages(gainsay.__path__, "gainsay.")]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manual(project, monkeypatch, page):
    monkeypatch.chdir(project)
    text = re.sub("(?m)^```.*", "", Path(page).read_text("utf-8"))
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    result = doctest.DocTestRunner().run(examples)
    assert result.attempted and not result.failed


def test_the_docstrings():
    results = [doctest.testmod(importlib.import_module(it)) for it in ["gainsay", *MODULES]]
    assert sum(it.attempted for it in results) > 20 and not any(it.failed for it in results)


def drawings(browser, outputs):
    """The text of each frame, once it has taken the height of what is in it."""
    page = Path("outputs.html").resolve()
    page.write_text("<!doctype html><meta charset=utf-8>" + "".join(outputs), "utf-8")
    browser.get(page.as_uri())
    fits = "const [it] = arguments; return it.style.height.endsWith('px') && it.clientHeight"
    for frame in browser.find_elements(By.TAG_NAME, "iframe"):
        browser.execute_script("arguments[0].scrollIntoView()", frame)
        height = WebDriverWait(browser, 20).until(lambda it, at=frame: it.execute_script(fits, at))
        browser.switch_to.frame(frame)
        body = browser.find_element(By.TAG_NAME, "body")
        assert 0 <= height - body.size["height"] < 5
        yield body.text
        browser.switch_to.default_content()


def test_the_notebook_runs_and_draws(project, browser):
    notebook = nbformat.read(project / "examples/agreement.ipynb", as_version=4)
    NotebookClient(notebook, timeout=120).execute()
    data = [it.get("data", {}) for cell in notebook.cells for it in cell.get("outputs", [])]
    drawn = list(drawings(browser, [it["text/html"] for it in data if "text/html" in it]))
    expected = ["third", "nom", "1 reading", "cannot be both", "pl", "telescope", "creaks"]
    assert all(word in text for word, text in zip(expected, drawn, strict=True)), drawn
    assert "'we row'" in data[-1]["text/plain"]


def test_text_stays_text_in_a_drawing(browser):
    word = "</iframe><b>&amp;</head>"
    parser = gainsay.Parser(gainsay.Grammar.from_string(f'S[F="{word}"] -> "{word}"'))
    parse = parser.parse(word)
    things = [parse, parse[0], parse[0].structure, parser.why(f"{word} {word}")]
    drawn = list(drawings(browser, [it._repr_html_() for it in things]))
    assert len(drawn) == 4 and all(word in text for text in drawn), drawn
