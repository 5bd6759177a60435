"""The set-ups in docs/editors.md, in the real editors. Each adds a stem with an astral letter."""

import shutil
import subprocess

import pytest
from helpers import ROOT, needs, sh, write
from pages import BLOCK

SET_UPS = dict(BLOCK.findall((ROOT / "docs/editors.md").read_text("utf-8")))

NEOVIM = """
vim.cmd("edit nouns.lexc")
assert(vim.wait(60000, function() return next(vim.lsp.buf_get_clients(0)) end))
vim.fn.append(10, { "𐐷ip:𐐷iB Noun ;", "𐐷𐐷 Nuon ;" })
assert(vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end))
local mark = vim.diagnostic.get(0)[1]
io.write("mark ", vim.fn.getline(mark.lnum + 1):sub(mark.col + 1, mark.end_col), "\\n")
vim.fn.cursor(11, 1)
vim.cmd("normal K")
assert(vim.wait(60000, function() return #vim.api.nvim_list_wins() > 1 end))
local float = vim.api.nvim_win_get_buf(vim.api.nvim_list_wins()[2])
io.write(table.concat(vim.api.nvim_buf_get_lines(float, 0, -1, true), "\\n"))
vim.fn.search("Noun")
vim.cmd("normal gd")
assert(vim.wait(60000, function() return vim.fn.line(".") > 11 end))
io.write("\\ndefinition ", vim.fn.getline("."), "\\n")
"""

EMACS = """
(defun wait-for (test)
  (with-timeout (60 (error "Nothing came")) (while (not (funcall test)) (accept-process-output nil 0.05))))
(find-file "nouns.lexc")
(run-hooks 'post-command-hook)
(wait-for #'eglot-current-server)
(forward-line 10)
(save-excursion (insert "𐐷ip:𐐷iB Noun ;\\n𐐷𐐷 Nuon ;\\n"))
(eglot--signal-textDocument/didChange)
(wait-for (lambda () (flymake-start) (accept-process-output nil 0.3) (flymake-diagnostics)))
(let ((mark (car (flymake-diagnostics))))
  (princ (format "mark %s\\n" (buffer-substring (flymake-diagnostic-beg mark) (flymake-diagnostic-end mark)))))
(let ((answer (jsonrpc-request (eglot-current-server) :textDocument/hover (eglot--TextDocumentPositionParams))))
  (princ (eglot--hover-info (plist-get answer :contents))))
(search-forward "Nou")
(xref-find-definitions "Noun")
(princ (format "\\ndefinition %s" (thing-at-point 'line t)))
(eglot-shutdown (eglot-current-server))
"""


def check(output):
    assert "mark Nuon\n" in output and " 𐐷ibi\n" in output and "definition LEXICON Noun\n" in output, output


@needs("nvim")
def test_neovim(turkish):
    write("init.lua", SET_UPS["lua"])
    write("try.lua", NEOVIM)
    check(
        sh("XDG_CACHE_HOME=$PWD nvim --headless -n -i NONE -u init.lua -c 'luafile try.lua' -c 'qa!' 2>&1").stdout
    )


def test_emacs(turkish):
    has_eglot = ["emacs", "--batch", "--eval", "(progn (package-initialize) (require 'eglot))"]
    if not shutil.which("emacs") or subprocess.run(has_eglot, capture_output=True).returncode:
        pytest.skip("needs emacs with eglot")
    write("init.el", SET_UPS["elisp"])
    write("try.el", EMACS)
    check(sh("LC_ALL=C.UTF-8 emacs --batch -f package-initialize -l init.el -l try.el 2>&1", status=None).stdout)
