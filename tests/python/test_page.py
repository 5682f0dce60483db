"""Opens the pages and the SVG in a real browser. It needs chromium and chromedriver on the path."""

import shutil
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest
from selenium.webdriver import ActionChains, Chrome, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webelement import WebElement

GRAMMARS = Path(__file__).resolve().parents[1] / "grammars"
HOSTILE = str(GRAMMARS / "hostile.gsy")
PETS = str(GRAMMARS / "pets.gsy")
IMAGE, COMMAND = "<img/src=x/onerror=ran=1>", "\\input{x}%]^^5c~--"
QUOTED = "a`b`c&amp;"
RULE = "</text><script>ran=1</script>"

Show = Callable[..., None]


@pytest.fixture
def show(browser: Chrome, tmp_path: Path) -> Iterator[Show]:
    """Opens what a command draws. A script's error, or an attempt to load anything, fails."""

    def draw(*arguments: str, kind: str = "html", width: int = 1200, scheme: str = "light") -> None:
        command = ["gainsay", *arguments, "--format", kind]
        run = subprocess.run(command, capture_output=True, check=False)
        assert run.returncode in (0, 1), run.stderr.decode()
        page = tmp_path / f"page.{kind}"
        page.write_bytes(run.stdout)
        size = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
        browser.get(page.as_uri())

    yield draw
    assert browser.get_log("browser") == []


def every(browser: Chrome, selector: str) -> list[WebElement]:
    return browser.find_elements(By.CSS_SELECTOR, selector)


def one(browser: Chrome, selector: str) -> WebElement:
    return browser.find_element(By.CSS_SELECTOR, selector)


def texts(browser: Chrome, selector: str) -> list[str]:
    return [str(element.get_property("textContent")) for element in every(browser, selector)]


def node(browser: Chrome, text: str) -> WebElement:
    return every(browser, ".node")[texts(browser, ".node").index(text)]


def test_a_matrix_folds_and_unfolds(browser: Chrome, show: Show) -> None:
    show("parse", "-g", PETS, "kim sleeps")
    assert "CAT" in one(browser, ".sign").text
    one(browser, ".avm .avm > summary").click()
    assert "CAT" not in one(browser, ".sign").text
    one(browser, "[data-open=all]").click()
    assert "CAT" in one(browser, ".sign").text
    one(browser, "[data-open=none]").click()
    assert "CAT" not in one(browser, ".sign").text
    assert "HEAD" in one(browser, ".sign").text


def test_a_tag_lights_its_twins_and_no_others(browser: Chrome, show: Show) -> None:
    show("parse", "Kim sleeps.")
    one(browser, "[data-open=all]").click()
    for selector in [".sign [data-tag='2']", ".mrs [data-tag='3']"]:
        twins = every(browser, selector)
        ActionChains(browser).move_to_element(one(browser, "h1")).perform()
        assert every(browser, ".lit") == []
        plain = twins[-1].value_of_css_property("background-color")
        ActionChains(browser).move_to_element(twins[0]).perform()
        assert len(twins) > 1 and every(browser, ".lit") == twins
        assert twins[-1].value_of_css_property("background-color") != plain


def test_choosing_a_node_shows_its_negative_constraints(browser: Chrome, show: Show) -> None:
    show("parse", "-g", PETS, "theirs sees her")
    assert texts(browser, ".sign .no") == []
    first, second = (it for it in every(browser, ".node") if it.text == "NP")
    first.click()
    assert "[OWNER != OWNED] // " in texts(browser, ".sign .no")[0]
    second.send_keys(Keys.ENTER)
    assert "~OWNER" in texts(browser, ".sign .no")


def test_the_failure_is_marked_in_the_tree_and_in_the_source(browser: Chrome, show: Show) -> None:
    show("why", "-g", PETS, "-n", "1", "her sleeps")
    assert texts(browser, ".broken .name") == ["clause"]
    assert texts(browser, ".constraint mark") == ["~nom"]
    assert 'word "her" := Noun & [HEAD.CASE ~nom];' in texts(browser, "pre")
    tree, source = one(browser, ".tree").rect, one(browser, ".source").rect
    assert tree["x"] + tree["width"] <= source["x"]


def assert_nothing_ran(browser: Chrome, scripts: int) -> None:
    assert browser.execute_script("return typeof ran") == "undefined"
    assert every(browser, "img, i, u, parsererror") == []
    assert len(every(browser, "script")) == scripts


@pytest.mark.parametrize("kind", ["html", "svg"])
def test_hostile_text_in_a_tree_stays_text(browser: Chrome, show: Show, kind: str) -> None:
    show("parse", "-g", HOSTILE, f"{IMAGE} {QUOTED}", "</title><script>ran=1</script>", kind=kind)
    assert_nothing_ran(browser, scripts=int(kind == "html"))
    assert texts(browser, ".words") == [IMAGE, QUOTED]
    assert texts(browser, ".label") == ["<u>N]{", RULE]
    assert "</title><script>ran=1</script>" in texts(browser, "h1, .caption")[1]


def test_hostile_text_in_a_matrix_stays_text(browser: Chrome, show: Show) -> None:
    show("parse", "-g", HOSTILE, f"{IMAGE} <!--")
    assert browser.title == f"{IMAGE} <!--"
    node(browser, "<u>N]{").click()
    assert '"</template><script>ran=1</script>"' in one(browser, ".sign").text
    assert one(browser, ".sign-of").text == "<u>N]{"
    assert_nothing_ran(browser, scripts=1)


def test_hostile_text_in_an_explanation_stays_text(browser: Chrome, show: Show) -> None:
    name = "<img src=x onerror=ran=1>`&lt;`.gsy"
    shutil.copy(HOSTILE, name)
    show("why", "-g", name, f"{COMMAND} <!--", f"{QUOTED}x {QUOTED}")
    assert_nothing_ran(browser, scripts=1)
    shown = one(browser, "main").text
    for text in [name, COMMAND, "<i>calm</i>", r"<b>&\\F", "// </pre><script>ran=1</script>"]:
        assert text in shown
    assert f"{QUOTED}x" in texts(browser, "section + section h2")[0]


@pytest.mark.parametrize(
    ("sentence", "direction"), [("כלבים נובחים", -1), ("那些可爱的小狗 汪汪地叫个不停", 1)]
)
def test_words_run_their_own_way_and_do_not_overlap(
    browser: Chrome, show: Show, sentence: str, direction: int
) -> None:
    show("parse", "-g", HOSTILE, sentence)
    assert texts(browser, ".words") == sentence.split()
    left, right = [word.rect for word in every(browser, ".words")][::direction]
    assert left["x"] + left["width"] < right["x"]


@pytest.mark.parametrize("command", ["parse", "why"])
def test_a_narrow_page_does_not_scroll_sideways(browser: Chrome, show: Show, command: str) -> None:
    show(command, "The dogs that Kim saw in the park sleep.", "Kim sees she.", width=360)
    assert every(browser, ".tree")
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 360


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_page_follows_the_colour_scheme(browser: Chrome, show: Show, scheme: str) -> None:
    show("why", "-g", PETS, "her sleeps", scheme=scheme)
    ink, paper = (
        int(one(browser, "body").value_of_css_property(name).split(",")[1])
        for name in ["color", "background-color"]
    )
    assert (ink - paper if scheme == "dark" else paper - ink) > 150
