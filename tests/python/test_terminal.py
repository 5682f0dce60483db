"""The REPL on a terminal."""

import time
from pathlib import Path

import pexpect


def test_ctrl_c_gives_up_the_sentence_and_not_the_session(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    monkeypatch.setenv("TERM", "dumb")
    Path("g.cfg").write_text("S -> S S | 'a'")
    repl = pexpect.spawn("gainsay repl -g g.cfg --max-edges 999999999", timeout=60)
    repl.expect("gainsay> ")
    repl.sendline("a " * 900)
    repl.expect("\r\n")
    time.sleep(0.3)
    repl.sendintr()
    repl.expect("interrupted")
    repl.expect("gainsay> ")
    repl.sendline("a a a")
    repl.expect("2 readings")
    repl.sendeof()
    repl.expect(pexpect.EOF)
    assert repl.wait() == 0
