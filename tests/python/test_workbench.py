"""Drives `gainsay serve` in a real browser, as a grammar writer would."""

import subprocess
import time
from pathlib import Path

import pytest
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

GRAMMAR = """\
include "words.gsy";
enum cat { noun, verb, clause }
enum per { first, third }
enum num { sg, pl }
type agr := [PER per, NUM num];
type sign := [CAT cat, AGR agr];
rule subject: [CAT clause, AGR #agr] -> [CAT noun, AGR #agr], [CAT verb, AGR #agr];
root sentence := [CAT clause];
"""
WORDS = """\
word "she" := [CAT noun, AGR [PER third, NUM sg]];
word "they" := [CAT noun, AGR [PER third, NUM pl]];
word "sing" := [CAT verb, AGR ~[PER third, NUM sg]];
word "sings" := [CAT verb, AGR [PER third, NUM pl]];
"""
MENDED = WORDS.replace("verb, AGR [PER third, NUM pl]", "verb, AGR [PER third, NUM sg]")


class Page:
    """The workbench in the browser. Each method waits until it can do what it is asked."""

    def __init__(self, browser, server):
        self.browser, self.server = browser, server
        self.url = server.stdout.readline().decode().strip()

    def until(self, condition, wanted):
        wait = WebDriverWait(self.browser, 30, 0.03, [StaleElementReferenceException])
        return wait.until(lambda _: condition(), f"{wanted}, at {self.browser.current_url}")

    def every(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def find(self, selector, text=""):
        def matching():
            if self.every("[aria-busy]") and selector != "#cancel":
                return None
            shown = (it for it in self.every(selector) if it.is_displayed())
            return next((it for it in shown if text in it.get_attribute("textContent")), None)

        return self.until(matching, f"no `{selector}` has {text!r}")

    def click(self, selector, text=""):
        self.until(lambda: self.find(selector, text).click() is None, f"cannot click {selector}")

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def parse(self, sentence):
        self.find("#sentence").clear()
        self.find("#sentence").send_keys(sentence, Keys.ENTER)


def save(name, text):
    """Saves as many editors do, by renaming a new file over the old."""
    Path(f"{name}.new").write_text(text)
    Path(f"{name}.new").replace(name)


def is_idle(server):
    """Whether the process uses no processor time for a moment."""

    def ticks():
        return Path(f"/proc/{server.pid}/stat").read_text().split()[13:15]

    before = ticks()
    time.sleep(0.3)
    return ticks() == before


@pytest.fixture
def serve(browser):
    """Starts a server and opens its page. An error in a script fails the test."""
    servers = []
    save("tiny.gsy", GRAMMAR)
    save("words.gsy", WORDS)

    def start(*arguments):
        servers.append(subprocess.Popen(["gainsay", "serve", *arguments], stdout=subprocess.PIPE))
        page = Page(browser, servers[-1])
        browser.set_window_size(1300, 900)
        browser.get(page.url)
        page.find("#state .dot:not(.busy)")
        return page

    yield start
    log = browser.get_log("browser")
    browser.get("about:blank")
    for server in servers:
        server.terminate()
        server.communicate()
    browser.get_log("browser")
    assert log == []


def test_a_sentence_fails_the_file_is_mended_and_the_tree_appears(serve):
    page = serve("-g", "tiny.gsy")
    page.parse("she sings")
    page.find(".why h2", "NUM cannot be both")
    page.click(".why .place", "words.gsy:4")
    page.find("#dock .line.wanted", 'word "sings"')

    save("words.gsy", MENDED)
    page.find(".verdict", "1 reading")
    page.find(".drawing .tree", "subject")
    page.find("#dock .line.wanted", "NUM sg")
    assert page.every(".why") == []


def test_a_value_leads_to_the_line_that_states_it(serve):
    page = serve("-g", "tiny.gsy")
    page.parse("they sing")
    page.click('.sign [data-path="AGR.NUM"]', "pl")
    page.find("#dock .line.wanted", 'word "they"')
    assert page.find("#dock .line.wanted mark").text == "pl"
    page.click("#dock .statements .item", "subject")
    page.find("#dock .line.wanted", "rule subject")

    page.click(".drawing g[data-sign]", "sing")
    page.click(".sign .clauses .no .place", "words.gsy:3")
    page.find("#dock .line.wanted", "~[PER third, NUM sg]")


def test_errors_appear_in_place_and_the_last_good_grammar_stays(serve):
    page = serve("-g", "tiny.gsy")
    save("words.gsy", WORDS.replace("CAT noun", "CAT nuon", 1))
    page.find("#alert", "stays in use")
    page.parse("they sing")
    page.find(".verdict", "1 reading")
    page.click("#alert .place", "words.gsy:1")
    page.find(".line.error mark", "nuon")
    page.find(".line.error + .problem", "nuon")
    save("words.gsy", WORDS)
    page.find(".problems", "warning")
    assert page.find("#state .dot.good") and page.every("#alert *") == []


def test_the_corpus_shows_what_was_gained_and_lost_with_the_cause(serve):
    save("corpus.txt", "they sing\nshe sings\n*she sing\n")
    page = serve("-g", "tiny.gsy", "corpus.txt")
    page.click(".tab", "Corpus")
    page.find("tr.wrong", "she sings")
    save("words.gsy", MENDED.replace("~[PER third, NUM sg]", "[PER first]"))
    page.find("tr:has(.gained)", "she sings")
    lost = page.find("tr:has(.lost)", "PER cannot be both")
    assert "they sing" in lost.text and "words.gsy:3" in lost.text
    page.click("tr:has(.lost) .sentence")
    page.find(".why", "It parsed before")


def test_edges_are_tried_together_and_the_clash_is_shown(serve):
    page = serve("-g", "tiny.gsy")
    page.parse("she sing")
    page.click(".tab", "Chart")
    for word in ["sing", "she"]:
        page.click(f'.cell[title^="{word}:"]')
        page.find(".edges h2", word)
        page.click(".edges .pick", "Pick")
    page.find(".attempt h2", "does not apply")
    page.find(".attempt .excerpt.constraint mark", "~[PER third, NUM sg]")
    # A second entry for "she" gives the edge of "sing" another number.
    save("words.gsy", WORDS.replace("~[PER third, NUM sg]", "agr") + 'word "she" := [CAT clause];')
    page.find(".attempt h2", "applies")


def test_discriminants_leave_one_tree_which_is_saved(serve):
    save("sums.cfg", "Sum -> Sum '+' Sum | '1' | '2' | '3' | '4'\n")
    page = serve("-g", "sums.cfg")
    page.parse("1 + 2 + 3 + 4")
    page.click(".tab", "Choose")
    page.click('[data-choice="Sum@2:5"] .accept')
    page.find(".verdict", "2 of 5 readings left")
    page.click('[data-choice="Sum@0:5"] .reject')
    page.click("#save")
    page.find(".settled", "Saved in choices.txt")
    lines = Path("choices.txt").read_text().splitlines()
    assert lines[1:] == ["1 + 2 + 3 + 4\t+Sum@2:5 -Sum@0:5"]
    page.click(".tab", "Trees")
    page.find(".verdict", "1 reading")


def test_a_meaning_generates_and_a_type_is_found(serve, project):
    page = serve("-g", str(project / "grammars/tdl/ace/config.tdl"))
    page.parse("the heron waits")
    page.click(".tab", "Meaning")
    page.find(".mrs", "_wait_v")
    page.find(".generated .item", "heron waits")
    page.click(".tab", "Types")
    page.find(".names .search").send_keys("phrase", Keys.ENTER)
    page.find(".hierarchy .chosen", "phrase")
    page.click('.hierarchy [data-type="sign"]')
    page.find(".drawing h2", "sign")


def test_a_slow_sentence_is_cancelled(serve):
    save("slow.cfg", "S -> S S S | S S | 'a'\n")
    page = serve("-g", "slow.cfg")
    page.browser.get(f"{page.url}#trees?s={'a+' * 900}a")
    page.click("#cancel")
    page.find(".notice", "Cancelled")
    page.until(lambda: is_idle(page.server), "the server is still parsing")
    page.parse("a a")
    page.find(".verdict", "1 reading")


def test_it_works_by_keyboard_and_a_view_has_a_url(serve):
    page = serve("-g", "tiny.gsy")
    page.press("they sing", Keys.ENTER)
    page.find(".drawing .tree")
    for _ in range(20):
        page.press(Keys.TAB)
        if page.browser.switch_to.active_element.get_attribute("data-sign"):
            break
    page.press(Keys.ARROW_DOWN, Keys.ENTER)
    page.find(".matrix h2 code", "they")
    assert page.browser.switch_to.active_element.get_attribute("data-sign") == "1"

    url = page.browser.current_url
    page.press("5")
    page.find(".hierarchy")
    page.browser.get("about:blank")
    page.browser.get(url)
    page.find(".matrix h2 code", "they")
    assert page.find("#sentence").get_attribute("value") == "they sing"

    background = page.find("body").value_of_css_property("background-color")
    page.press("t")
    assert page.find("body").value_of_css_property("background-color") != background


def test_words_and_lines_stay_text_in_every_view(serve):
    word = "<img/src=x>"
    rules = f"S -> S S | '{word}'  # <img src=y>\n"
    save("<img>.cfg", rules)
    save("corpus.txt", f"## <img src=z>\n{word} {word}\n<img>\n")
    page = serve("-g", "<img>.cfg", "corpus.txt")
    page.parse(f"{word} {word} {word}")
    for view, selector in [
        ("Trees", ".matrix h2"),
        ("Choose", ".discriminant"),
        ("Chart", ".cells .word"),
        ("Corpus", "td .sentence"),
        ("Grammar", ".line"),
    ]:
        page.click(".tab", view)
        page.find(selector, word)
        assert len(page.every("img")) == 1, view
    save("<img>.cfg", f"{rules}S -> '{word}\n")
    page.find("#alert", "<img>.cfg:2")
    page.parse("<img>")
    page.find(".why", "<img>")
    assert len(page.every("img")) == 1
