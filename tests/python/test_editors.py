"""Real editors, run without a screen, with the files in editors/ as their only configuration."""

import json
import shutil
import subprocess

import pytest

NEOVIM = """
local function ask(method)
  local at = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = 3, character = 11 } }
  return select(2, next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, at, 60000))).result
end
local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

vim.api.nvim_buf_set_lines(0, -1, -1, true, { 'é := noun-lex & [ STEM < "𐌰" >, HEAD.CASE nmo ].' })
assert(vim.wait(60000, function() return #errors() > 0 end), "no diagnostic came")
local found = errors()[1]
local line = vim.api.nvim_buf_get_lines(0, found.lnum, found.lnum + 1, true)[1]
local seen = { message = found.message, marked = line:sub(found.col + 1, found.end_col) }
seen.hover = ask("hover").contents.value

vim.api.nvim_buf_set_text(0, found.lnum, found.col, found.lnum, found.end_col, { "nom" })
assert(vim.wait(60000, function() return #errors() == 0 end), "the diagnostic stayed")

vim.api.nvim_win_set_cursor(0, { 4, 11 })
vim.lsp.buf.definition()
assert(vim.wait(60000, function() return vim.fn.expand("%:t") ~= "lexicon.tdl" end), "no jump")
seen.file, seen.line = vim.fn.expand("%:t"), vim.api.nvim_get_current_line()
vim.fn.writefile({ vim.json.encode(seen) }, "seen.json")
"""

EMACS = """
(defun wait-for (test)
  (with-timeout (60 (error "Nothing came"))
    (while (not (funcall test)) (accept-process-output nil 0.05))))
(defun errors ()
  (flymake-start)
  (seq-filter (lambda (it) (eq (flymake-diagnostic-type it) 'eglot-error)) (flymake-diagnostics)))

(find-file "my grammar/lexicon.tdl")
(run-hooks 'post-command-hook)
(wait-for #'eglot-current-server)
(goto-char (point-max))
(insert "é := noun-lex & [ STEM < \\"𐌰\\" >, HEAD.CASE nmo ].")
(search-backward "heron := noun-lex")
(forward-char 11)
(let* ((hover (progn (eglot--signal-textDocument/didChange)
                     (jsonrpc-request (eglot-current-server) :textDocument/hover
                                      (eglot--TextDocumentPositionParams) :timeout 60)))
       (found (progn (wait-for #'errors) (car (errors))))
       (marked (buffer-substring (flymake-diagnostic-beg found) (flymake-diagnostic-end found))))
  (xref-find-definitions "LSP identifier at point.")
  (let ((seen (list :message (flymake-diagnostic-text found) :marked marked
                    :hover (plist-get (plist-get hover :contents) :value)
                    :file (buffer-name) :line (string-trim (thing-at-point 'line)))))
    (write-region (json-serialize seen) nil "../seen.json")))
"""


def neovim(project, folder):
    (folder / "session.lua").write_text(NEOVIM, encoding="utf-8")
    plugin = project / "editors/neovim/gainsay.lua"
    session = ["-c", "luafile session.lua", "-c", "qall!"]
    return ["nvim", "--headless", "--clean", "-n", "-u", plugin, "my grammar/lexicon.tdl", *session]


def emacs(project, folder):
    (folder / "session.el").write_text(f";; -*- coding: utf-8 -*-{EMACS}", encoding="utf-8")
    package = project / "editors/emacs/gainsay.el"
    return ["emacs", "--batch", "-f", "package-initialize", "-l", package, "-l", "session.el"]


@pytest.mark.parametrize("editor", [neovim, emacs])
def test_an_editor_gets_a_diagnostic_a_definition_and_a_hover(
    editor, project, tmp_path, monkeypatch
):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    shutil.copytree(project / "grammars/tdl", tmp_path / "my grammar")
    command = editor(project, tmp_path)
    run = subprocess.run(
        command, input="", capture_output=True, text=True, timeout=200, check=False
    )
    assert (tmp_path / "seen.json").exists(), run.stderr
    seen = json.loads((tmp_path / "seen.json").read_text(encoding="utf-8"))

    assert "no type is named `nmo`" in seen["message"]
    assert seen["marked"] == "nmo"
    assert "A noun that needs a determiner." in seen["hover"] and "REFLEXIVE" in seen["hover"]
    assert (seen["file"], seen["line"]) == ("types.tdl", "noun-lex := nominal-lex &")
