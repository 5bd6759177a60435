"""The set-ups in docs/editors.md, in the real editors. Each adds a stem with an astral letter."""

import os
import re
import shutil
import subprocess

import pytest
from helpers import ROOT, sh, write
from pages import BLOCK

BLOCKS = BLOCK.findall((ROOT / "docs/editors.md").read_text("utf-8"))
CURRENT_LUA, OLDER_LUA, ELISP = (text for language, text in BLOCKS if language in ("lua", "elisp"))

NEOVIM = """
vim.cmd("edit nouns.lexc")
assert(vim.wait(60000, function() return next((vim.lsp.get_clients or vim.lsp.get_active_clients)()) end))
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
if vim.lsp.enable then
  assert(vim.wait(60000, function() return #(vim.lsp.semantic_tokens.get_at_pos() or {}) > 0 end))
  assert(vim.lsp.semantic_tokens.get_at_pos()[1].type == "class")
end
vim.cmd(vim.lsp.enable and "normal \\29" or "normal gd")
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


def neovim(is_current):
    """One on PATH that is of release 0.11 or later, or one that is not."""
    for program in filter(None, (shutil.which("nvim", path=folder) for folder in os.get_exec_path())):
        release = re.search(r"(\d+)\.(\d+)", sh(f"{program} --version").stdout)
        if (tuple(map(int, release.groups())) >= (0, 11)) == is_current:
            return program
    pytest.skip("needs such a release of nvim")


@pytest.mark.parametrize("set_up", [CURRENT_LUA, OLDER_LUA], ids=["current", "older"])
def test_neovim(turkish, set_up):
    write("init.lua", set_up)
    write("try.lua", NEOVIM)
    command = f"{neovim(set_up is CURRENT_LUA)} --headless -n -i NONE -u init.lua -c 'luafile try.lua' -c 'qa!'"
    check(sh(f"XDG_CACHE_HOME=$PWD {command} 2>&1").stdout)


def test_emacs(turkish):
    has_eglot = ["emacs", "--batch", "--eval", "(progn (package-initialize) (require 'eglot))"]
    if not shutil.which("emacs") or subprocess.run(has_eglot, capture_output=True).returncode:
        pytest.skip("needs emacs with eglot")
    write("init.el", ELISP)
    write("try.el", EMACS)
    check(sh("LC_ALL=C.UTF-8 emacs --batch -f package-initialize -l init.el -l try.el 2>&1", status=None).stdout)
