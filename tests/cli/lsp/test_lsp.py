"""The language server, through a real client. What it says is tested at more length in test_workspace.py."""

import asyncio
import functools
import os
import random
import signal
from pathlib import Path

import pytest
from editor import editing, position, uri
from helpers import seeds, write
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from lexfst.cli.lsp import remote
from lexfst.cli.lsp.buffers import Buffer, Buffers

LEXC, RULES, YAML = "nouns.lexc", "sounds.twolc", "nouns.yaml"
# Each `?` doubles the automaton, so this would take minutes.
ENDLESS = '"Endless" e:i <=> a ' + "? " * 40 + "_ ;\n"


def session(test):
    @functools.wraps(test)
    def run(*arguments, **fixtures):
        asyncio.run(test(*arguments, **fixtures))

    return run


def none(found):
    return not found


@session
async def test_edits_show_in_forms_and_tests_before_they_are_saved(turkish):
    before = {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}
    async with editing() as editor:
        editor.open(LEXC)
        editor.open(RULES)
        await editor.marks(LEXC, none)
        conflict, *_ = await editor.marks(RULES, bool)
        assert (conflict.code, editor.covered(RULES, conflict.range)) == ("resolved-conflict", '"Hard g after n"')
        assert "kitap+N+Acc" in (text := await editor.hover(LEXC, "ki‸tap:")) and " kitabı\n" in text
        assert " rengi\n" in (text := await editor.hover(RULES, "K:g <‸=> n")) and '"Softening"' in text

        editor.type(LEXC, "kedi ", "dolap:dolaB ")
        assert " dolabı\n" in await editor.hover(LEXC, "do‸lap")
        editor.type(RULES, "B:b | K:ğ", "K:ğ")
        assert " dolapı\n" in await editor.hover(LEXC, "do‸lap")
        failed = await editor.marks(YAML, bool)
        assert {editor.covered(YAML, item.range) for item in failed} == {"kitap+N+Acc: [kitabı, ~kitapı]"}
        assert "the pair B:b is not declared" in failed[0].message

        editor.close(RULES)
        await editor.marks(YAML, none)
    assert {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()} == before


@session
async def test_names_in_utf_16(turkish):
    async with editing() as editor:
        client = editor.client
        assert editor.capabilities.position_encoding == "utf-16"
        editor.open(LEXC, "\ufeff" + Path(LEXC).read_text("utf-8").replace("\n", "\r\n"))
        editor.type(LEXC, "! Turkish", "Multichar_Symbols 𐐷𐐷 ! \f\u2028 Turkish")
        editor.type(LEXC, "ev           Noun", "𐐷𐐷ж+Pl:𐐷ж Noun")
        editor.type(LEXC, "𐐷ж Noun", "𐐷ж Nuon")
        marks = await editor.marks(LEXC, bool)
        assert [editor.covered(LEXC, x.range) for x in marks if x.code == "undefined-continuation"] == ["Nuon"]

        offer = await client.text_document_completion_async(types.CompletionParams(**editor.at(LEXC, "ж Nu‸on")))
        assert {"Noun", "Number"} < {item.label for item in offer.items}
        assert editor.covered(LEXC, offer.items[0].text_edit.range) == "Nu"

        (place,) = await client.text_document_definition_async(types.DefinitionParams(**editor.at(LEXC, "𐐷‸𐐷ж")))
        assert (place.range.start.line, editor.covered(LEXC, place.range)) == (0, "𐐷𐐷")

        here = editor.at(LEXC, "ж+P‸l")
        context = types.ReferenceContext(include_declaration=False)
        places = await client.text_document_references_async(types.ReferenceParams(context=context, **here))
        assert [editor.covered(Path(x.uri).name, x.range) for x in places] == ["+Pl"] * 5
        assert (
            editor.covered(LEXC, await client.text_document_prepare_rename_async(types.PrepareRenameParams(**here)))
            == "+Pl"
        )
        renamed = await client.text_document_rename_async(types.RenameParams(new_name="+Plur", **here))
        assert {name: len(edits) for name, edits in renamed.changes.items()} == {uri(LEXC): 5, uri(YAML): 1}
        with pytest.raises(JsonRpcException, match="in use already"):
            await client.text_document_rename_async(types.RenameParams(new_name="+Acc", **here))

        outline = await client.text_document_document_symbol_async(
            types.DocumentSymbolParams(editor.document(LEXC))
        )
        assert [editor.covered(LEXC, x.selection_range) for x in outline] == [
            "Root",
            "Noun",
            "Number",
            "Owner",
            "Case",
        ]


@session
async def test_endless_work_holds_up_no_reply_and_ends_with_the_next_edit(turkish):
    write("lexfst.toml", Path("lexfst.toml").read_text() + "[limits]\nrule_states = 20_000_000\n")
    async with editing() as editor:
        editor.open(RULES)
        editor.open(LEXC)
        editor.type(RULES, '"Buffer y"', ENDLESS + '"Buffer y"')
        editor.type(LEXC, "ev           Noun", "ev Nuon")
        await editor.marks(LEXC, bool)
        assert "Still compiling" in await editor.hover_once(LEXC, "ki‸tap:")
        waiting = asyncio.ensure_future(editor.hover_once(LEXC, "gö‸z"))
        params = types.DefinitionParams(**editor.at(RULES, ":Voice‸less %^"))
        assert len(await editor.client.text_document_definition_async(params)) == 1
        editor.type(RULES, ENDLESS, "")
        assert "göze" not in (await waiting or "")
        assert " kitabı\n" in await editor.hover(LEXC, "ki‸tap:")


@session
async def test_a_worker_that_takes_no_notice_is_replaced(turkish, monkeypatch):
    """A stopped process stands in for one that is inside OpenFst."""
    monkeypatch.setattr(remote, "_MOST_SIGNALS", 3)
    workspace, texts, path = remote.RemoteWorkspace(), {}, Path(LEXC).absolute()
    assert len(await workspace.call(texts, "outline", path)) == 5
    texts = {Path(RULES).absolute(): Path(RULES).read_text("utf-8").replace('"Buffer y"', ENDLESS + '"Buffer y"')}
    first, started = workspace._worker.process, asyncio.Event()
    task = asyncio.create_task(workspace.call(texts, "checks", each=lambda _: started.set()))
    await started.wait()
    first.send_signal(signal.SIGSTOP)
    task.cancel()
    assert len(await workspace.call(texts, "outline", path)) == 5
    assert await first.wait() == -signal.SIGKILL
    second = workspace._worker.process
    workspace.close()
    await second.wait()


@session
async def test_a_strangers_folder():
    write("secret.lex", "password\n")
    folder = write("theirs/main.fst", '$a$ = abc\n$a$ >> "made.a"\n"<made.a>" | "../secret.lex"\n').parent
    write("theirs/lexfst.toml", 'sfst = "main.fst"\noutput = "main.net"\nconfine = false\n')
    for name in ("lexfst/__init__.py", "pickle.py", "sitecustomize.py"):
        write(folder / name, "open('ran', 'w')")
    before = sorted(Path().rglob("*"))
    os.chdir(folder)
    markdown = types.HoverClientCapabilities(content_format=[types.MarkupKind.Markdown])
    async with editing(
        types.ClientCapabilities(text_document=types.TextDocumentClientCapabilities(hover=markdown))
    ) as editor:
        editor.open("main.fst")
        (refusal,) = await editor.marks("main.fst", bool)
        assert refusal.range.start.line == 2 and "outside" in refusal.message
        assert "no key 'confine'" in (await editor.marks("lexfst.toml", bool))[0].message
        assert await editor.hover("main.fst", '"../sec‸ret') is None
        editor.type("main.fst", "abc", "```")
        text = await editor.hover("main.fst", "$‸a$ =")
        assert text.startswith("````text\n") and text.endswith("\n```\n````")
    os.chdir("..")
    assert sorted(Path().rglob("*")) == before


@pytest.mark.parametrize("seed", seeds(20))
def test_a_buffer_follows_its_edits(seed):
    rng, buffers, text = random.Random(seed), Buffers(), ""
    buffers.by_path[Path("a")] = Buffer("a", text, 0)
    for version in range(60):
        gaps = [at for at in range(len(text) + 1) if text[max(0, at - 1) : at + 1] != "\r\n" or at == 0]
        start, end = sorted(rng.choices(gaps, k=2))
        new = "".join(rng.choices("aж𐐷\n\r\f\u2028", k=rng.randrange(8)))
        change = types.TextDocumentContentChangePartial(
            types.Range(position(text, start), position(text, end)), new
        )
        buffers.change(
            Path("a"),
            types.DidChangeTextDocumentParams(types.VersionedTextDocumentIdentifier(version, "a"), [change]),
        )
        text = text[:start] + new + text[end:]
        assert buffers.texts() == {Path("a"): text}


@pytest.mark.parametrize(("encoding", "character"), [("utf-8", 6), ("utf-16", 3), ("utf-32", 2)])
def test_each_encoding_of_positions(encoding, character):
    buffers = Buffers()
    buffers.encoding, buffers.by_path[Path("/a")] = encoding, Buffer("file:///a", "𐐷жa", 0)
    assert buffers.cursor("file:///a", types.Position(0, character)) == (Path("/a"), 1, 3)
