"""An editor for the tests: pygls's client, talking to `lexfst lsp` over standard input and output."""

import asyncio
import re
from contextlib import asynccontextmanager
from pathlib import Path

from lsprotocol import types
from pygls.lsp.client import LanguageClient

PATIENCE = 120


def uri(name):
    return Path(name).absolute().as_uri()


def units(text):
    return len(text.encode("utf-16-le")) // 2


def lines_of(text):
    return re.split(r"\r\n|\r|\n", text)


def position(text, offset):
    before = lines_of(text[:offset])
    return types.Position(len(before) - 1, units(before[-1]))


class Editor:
    def __init__(self):
        self.client = LanguageClient("test", "1")
        self.texts, self.versions, self.published, self.complaints = {}, {}, {}, []
        self.news = asyncio.Event()

        @self.client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def publish(params):
            self.published[params.uri] = params
            self.news.set()

        @self.client.feature(types.WINDOW_LOG_MESSAGE)
        def log(params):
            self.complaints.append(params.message)

    def open(self, name, text=None):
        self.texts[name] = Path(name).read_bytes().decode() if text is None else text
        self.versions[name] = 1
        item = types.TextDocumentItem(uri(name), "", 1, self.texts[name])
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def close(self, name):
        del self.texts[name]
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.document(name)))

    def type(self, name, old, new):
        text = self.texts[name]
        start = text.index(old)
        change = types.TextDocumentContentChangePartial(
            types.Range(position(text, start), position(text, start + len(old))), new
        )
        self.texts[name] = text.replace(old, new, 1)
        self.versions[name] += 1
        document = types.VersionedTextDocumentIdentifier(self.versions[name], uri(name))
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    def document(self, name):
        return types.TextDocumentIdentifier(uri(name))

    def at(self, name, marked):
        """The place of the ‸ in a piece of the file."""
        offset = self.texts[name].index(marked.replace("‸", "")) + marked.index("‸")
        return {"text_document": self.document(name), "position": position(self.texts[name], offset)}

    def covered(self, name, span):
        """The text in a range of one line, as an editor that counts UTF-16 units finds it."""
        line = lines_of(self.texts.get(name) or Path(name).read_text("utf-8"))[span.start.line].encode("utf-16-le")
        return line[2 * span.start.character : 2 * span.end.character].decode("utf-16-le")

    async def marks(self, name, wanted):
        """Wait until the diagnostics of the file's latest text are as wanted."""
        async with asyncio.timeout(PATIENCE):
            while True:
                params = self.published.get(uri(name))
                is_current = params and (name not in self.texts or params.version == self.versions[name])
                if is_current and wanted(list(params.diagnostics)):
                    return list(params.diagnostics)
                assert not self.complaints, self.complaints[0]
                self.news.clear()
                await self.news.wait()

    async def hover_once(self, name, marked):
        hover = await self.client.text_document_hover_async(types.HoverParams(**self.at(name, marked)))
        return hover and hover.contents.value

    async def hover(self, name, marked):
        async with asyncio.timeout(PATIENCE):
            while "Still compiling" in ((text := await self.hover_once(name, marked)) or ""):
                pass
        return text


@asynccontextmanager
async def editing(capabilities=None):
    """A session in the current folder, which must end well and without a complaint."""
    editor = Editor()
    await editor.client.start_io("lexfst", "lsp")
    process = editor.client._server
    try:
        params = types.InitializeParams(capabilities or types.ClientCapabilities(), root_uri=uri("."))
        editor.capabilities = (await editor.client.initialize_async(params)).capabilities
        editor.client.initialized(types.InitializedParams())
        yield editor
        await editor.client.shutdown_async(None)
        editor.client.exit(None)
        assert await asyncio.wait_for(process.wait(), PATIENCE) == 0
        assert editor.complaints == []
    finally:
        if process.returncode is None:
            process.kill()
        await editor.client.stop()
