import re
import shutil
import subprocess
import time

import pytest
from helpers import needs, root, sh, write

import lexfst
from lexfst.cli.shells.lexc import LexcShell
from lexfst.cli.shells.twolc import TwolcShell

# Each command, in an order that works, with a pattern for what it prints.
LEXC = [
    ("banner", "lexfst"),
    ("?", "Composition: compose-result"),
    ("help all", "compile-source FILE: "),
    ("begin-script again", "Recording"),
    ("compile-source nouns.lexc", r"Root\.\.\.11, Noun\.\.\.1.*\nSOURCE: \d+ states, \d+ arcs, 220 words\.\n"),
    ("lookdown ev+N+Acc", r"NOTE: Using SOURCE\.\nev\^I\n"),
    ("end-script", "Wrote"),
    ("run-script again", r"220 words[\s\S]*ev\^I"),
    ("save-source source.net", "Done"),
    ("read-source\nsource.net", "220 words"),
    ("read-rules sounds.rules", "8 nets read"),
    ("verbose", "verbose=ON"),
    ("compose-result", r"composition: [\s\S]*RESULT: \d+ states, \d+ arcs, 220 words\."),
    ("lookup rengi", r"Using RESULT\.\nrenk\+N\+Acc\n"),
    ("lookup\nnothing", r"Word: nothing\n\*{16}\n"),
    ("lookdown ev+N+Dat\ns", r"Using SOURCE\.\nev\^A\n"),
    ("random", r"RESULT\.\n(\w+\n){15}$"),
    ("labels\n2", r"A:a A:e[\s\S]*Size: \d+"),
    ("singles", "singles=ON"),
    ("duplicates", "duplicates=OFF"),
    ("failures on", "failures=ON"),
    ("check-all -", r"renk\+N\+Acc +rengi\n[\s\S]*Single: 220, Multiple: 0, Failure: 0\nOutput word count: 220"),
    ("check-all check.log", "Single: 220"),
    ("status", r"RULES: sounds.rules = 8 transducers\.\nRESULT: source.net\+sounds.rules = "),
    ("storage", r"SOURCE: \d+ states[\s\S]*Peak memory: \d+k"),
    ("save-result result.net", "Done"),
    ("extract-surface-forms", "220 words"),
    ("lookup rengi", r"\nrengi\n"),
    ("read-result result.net", "220 words"),
    ("invert-result", "RESULT"),
    ("result-to-source", "Done"),
    ("lookdown rengi", r"SOURCE\.\nrenk\+N\+Acc"),
    ("invert-source", "SOURCE"),
    ("source-to-result", "Done"),
    ("time", "time=ON"),
    ("lookup rengi", r"RESULT\.\nrenk\+N\+Acc\nTime: "),
    ("quit", ""),
]
TWOLC = [
    ("banner", "lexfst"),
    ("?", "Compilation: compile"),
    ("help all", "resolve .on . off.: switch, on"),
    ("completion", "Tab"),
    ("read-grammar sounds.twolc", "Read 8 rules"),
    ("compile", "Compiled 8 rules"),
    ("list-rules", r'8 "Devoicing": \d+ states'),
    ("show Devoicing", r'"Devoicing"\n +a .*D:t.*\n1: [\s\S]*Equivalence classes:\n\(\(a b .*\(D:t\)'),
    ("show-rules", r'"Two-way harmony"[\s\S]*"Devoicing"'),
    ("labels", r"0:y[\s\S]*Size: \d+"),
    ("lex-test renK^I", "^rengi\n$"),
    ("lex-test\nqaB^I\nev^A", "qabı\n.*\neve\n"),
    ("lex-test-file lexical.txt -", r"^renK\^I  rengi\n"),
    ("pair-test kedi^0I kedi0yi", "^ACCEPTED\n"),
    ("pair-test\nkitaB^I\nkitap0ı", r'REJECTED: "Softening" \(sounds.twolc:45\) rejects it at position 7'),
    ("pair-test-file pairs.txt pairs.out", "All 1 accepted"),
    ("save-tabular sounds.rul", "Done"),
    ("save-binary saved.rules", "Done"),
    ("intersect", r'1 "all rules"'),
    ("lex-test renK^I", "^rengi\n$"),
    ("install-binary saved.rules", "Installed 8 rules"),
    ("install-lexicon source.net", "Done"),
    ("storage", r"Rules: \d+ states.*\nLexicon: "),
    ("uninstall-lexicon", "Done"),
    ("resolve", "resolve=OFF"),
    ("closed-sigma", "closed-sigma=ON"),
    ("trace", "trace=ON"),
    ("redo", 'rule "Softening"'),
    ("lex-test qa", r"^\*{16}"),
    ("lex-test renK^Im", r"^\*{16}|^renkm"),
    ("quit-on-fail", "quit-on-fail=ON"),
    ("switches", "closed-sigma=ON, quit-on-fail=ON, resolve=OFF, time=OFF, trace=ON"),
    ("history", " 1 banner"),
    ("time", "time=ON"),
    ("quit", ""),
]


@pytest.mark.parametrize(("shell", "dialogue"), [(LexcShell, LEXC), (TwolcShell, TWOLC)])
def test_every_command(turkish, shell, dialogue):
    sh("lexfst twolc sounds.twolc -o sounds.rules && lexfst lexc nouns.lexc -o source.net")
    write("lexical.txt", "renK^I\n")
    write("pairs.txt", "ev^A\nev0e\n\n")
    assert {typed.split()[0] for typed, _ in dialogue} == set(" ".join(shell.MENU.values()).split())
    rest = sh(shell.NAME, "".join(f"{typed}\n" for typed, _ in dialogue)).stdout
    prompts = [f"{shell.NAME}> {typed.splitlines()[0]}\n" for typed, _ in dialogue]
    for (typed, pattern), prompt, following in zip(dialogue, prompts, [*prompts[1:], None], strict=True):
        assert rest.startswith(prompt), typed
        end = rest.index(following, len(prompt)) if following else len(rest)
        assert re.search(pattern, rest[len(prompt) : end]), (typed, rest[:end])
        rest = rest[end:]


def test_a_failed_command_keeps_the_registers_and_sets_the_status(turkish):
    write("bad.lexc", "LEXICON Root\na b c ;\n")
    done = sh(
        "lexc -q", "compile-source nouns.lexc\ncompile-source bad.lexc\nlokup\nread-source\nlookup ev\n", status=1
    )
    assert done.stdout == "ev+N+Nom\n"
    assert all(part in done.stderr for part in ("bad.lexc:2:4: error", "needs an answer", "Did you mean lookup?"))


def test_figures_are_exact_or_say_cyclic():
    root("< [a|b]^80 > # ;").save("big")
    root("< a+ > # ;").save("loop")
    text = sh("lexc", "read-source big\nread-source loop\n").stdout
    assert f"81 states, 160 arcs, {2**80} words." in text and "2 states, 2 arcs, cyclic." in text


def test_a_script_that_runs_itself_is_stopped():
    write("loop", "run-script loop\n")
    assert "runs itself" in sh("lexc", "run-script loop\n", status=1).stderr


def test_quit_on_fail_and_the_flags_of_twolc():
    assert sh("twolc -q", "quit-on-fail\ncompile\nswitches\n", status=1).stdout == ""
    assert sh("twolc -h").stdout.startswith("usage: twolc [-h | -help | -q | -v]")
    assert "-q" in sh("twolc -help").stdout and lexfst.__version__ in sh("twolc -v").stdout


def test_an_installed_lexicon_silences_a_conflict():
    write("g", 'Alphabet a ; Rules "one" a:b <=> _ x ; "two" a:c <=> y _ ;')
    root("ax # ; ya # ;").save("words")
    assert "unresolved" in sh("twolc", "read-grammar g\ncompile\n").stderr
    assert sh("twolc", "install-lexicon words\nread-grammar g\ncompile\n").stderr == ""
    assert sh("lexfst twolc g --lexicon words -o r").stderr == ""


@needs("tmux")
def test_in_a_terminal(turkish, tmp_path):
    def tmux(*arguments):
        return subprocess.run(
            ["tmux", "-u", "-S", tmp_path / "s", *arguments], capture_output=True, text=True
        ).stdout

    def type_and_see(keys, text, times=1):
        tmux("send-keys", *keys)
        for _ in range(300):
            if tmux("capture-pane", "-p", "-S", "-").count(text) >= times:
                return
            time.sleep(0.05)
        pytest.fail(tmux("capture-pane", "-p"))

    write("slow.lexc", "LEXICON Root\n< [a|b]* a [a|b]^23 > # ;\n")
    tmux("new-session", "-d", "-x", "100", "-y", "60", shutil.which("lexc"))
    try:
        type_and_see([""], "lexc>")
        type_and_see(["compile-s", "Tab", "nouns.l", "Tab", "Enter"], "220 words")
        type_and_see(["source-to-result", "Enter", "lookdown ev+N+Acc", "Enter"], "Use (s)ource or (r)esult? [r]:")
        type_and_see(["Enter"], "ev^I")
        type_and_see(["compile-source slow.lexc", "Enter"], "s] lexicon")
        type_and_see(["C-c"], "Interrupted")
        type_and_see(["Up", "Up", "Enter"], "Use (s)ource", times=2)
        type_and_see(["s", "Enter"], "ev^I", times=2)
    finally:
        tmux("kill-server")
