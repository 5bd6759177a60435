"""One handler for each request and notification."""

import logging
import os
import re
from collections.abc import Generator
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method

from lexfst import __version__
from lexfst.cli.lsp.buffers import Buffer, Buffers, path_of
from lexfst.cli.lsp.publishing import Publisher
from lexfst.cli.lsp.remote import FailedError, RefusedError, Remote
from lexfst.cli.lsp.schedule import Schedule

_MOST_COMPLETIONS = 500
_BUSY = "Still compiling. Ask again in a moment."
_ICONS = {
    "lexicon": (types.SymbolKind.Class, types.CompletionItemKind.Class),
    "symbol": (types.SymbolKind.Constant, types.CompletionItemKind.Constant),
    "set": (types.SymbolKind.Enum, types.CompletionItemKind.Enum),
    "definition": (types.SymbolKind.Variable, types.CompletionItemKind.Variable),
    "variable": (types.SymbolKind.Variable, types.CompletionItemKind.Variable),
    "function": (types.SymbolKind.Function, types.CompletionItemKind.Function),
    "rule": (types.SymbolKind.Function, types.CompletionItemKind.Function),
}
# The parameters of the requests about a place.
_AtPlace = (
    types.HoverParams
    | types.DefinitionParams
    | types.ReferenceParams
    | types.PrepareRenameParams
    | types.RenameParams
    | types.CompletionParams
)


class _Protocol(LanguageServerProtocol):
    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: Any) -> Generator[Any, Any, None]:
        """Leave the edit to `Buffers` alone."""
        yield self.fm.features[types.TEXT_DOCUMENT_DID_CHANGE], (params,), None


class Server(LanguageServer):
    def __init__(self) -> None:
        super().__init__("lexfst", __version__, protocol_cls=_Protocol)
        self.buffers = Buffers()
        self.publisher = Publisher(self.buffers, self.text_document_publish_diagnostics)
        self.schedule = Schedule(self.buffers, self.publisher, self.complain)
        self.names = Remote()
        self.was_shut_down = False

    def complain(self, message: str) -> None:
        self.window_log_message(types.LogMessageParams(types.MessageType.Error, message))

    def start_workers(self) -> None:
        uris = [folder.uri for folder in self.workspace.folders.values()] or [self.workspace.root_uri or ""]
        for remote in (self.schedule.remote, self.names):
            remote.folders = [path for path in map(path_of, uris) if path]
            remote.start()

    async def ask(self, method: str, *arguments: Any) -> Any:
        """A question about names."""
        try:
            return await self.names.call(self.buffers.texts(), method, *arguments)
        except RefusedError as refusal:
            raise JsonRpcException(str(refusal), types.LSPErrorCodes.RequestFailed.value) from None
        except FailedError as failure:
            self.complain(str(failure))
            return None

    async def ask_at(self, params: _AtPlace, method: str, *arguments: Any) -> Any:
        cursor = self.buffers.cursor(params.text_document.uri, params.position)
        return await self.ask(method, *cursor, *arguments) if cursor else None

    def locations(self, spans: Any) -> list[types.Location]:
        buffers = self.buffers
        return [types.Location(buffers.uri_of(span.start.file), buffers.range(*span)) for span in spans or ()]


server = Server()


def serve() -> int:
    """Serve on standard input and output until the editor has done; the exit code."""
    try:
        with open(os.dup(1), "wb") as replies:  # a stream of its own, since pygls closes it
            server.start_io(stdout=replies)
    finally:
        logging.getLogger("asyncio").disabled = True  # it would remark that the workers outlive its loop
        server.names.close()
        server.schedule.remote.close()
    return 0 if server.was_shut_down else 1


# The session and its documents


@server.feature(types.INITIALIZE)
def initialize(_: types.InitializeParams) -> None:
    server.buffers.encoding = types.PositionEncodingKind(server.workspace.position_encoding).value
    server.start_workers()


@server.feature(types.INITIALIZED)
def initialized(_: types.InitializedParams) -> None:
    abilities = server.client_capabilities.workspace
    if abilities and abilities.did_change_watched_files and abilities.did_change_watched_files.dynamic_registration:
        endings = "toml,lexc,twol,twolc,xfst,foma,xfscript,script,regex,fst,sfst,lex,yaml,yml,pairtest"
        options = {"watchers": [{"globPattern": f"**/*.{{{endings}}}"}]}
        watch = types.Registration("sources", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
        server.client_register_capability(types.RegistrationParams([watch]))


@server.feature(types.SHUTDOWN)
def shutdown(_: None) -> None:
    server.was_shut_down = True
    server.schedule.stop()


@server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
def folders_changed(_: types.DidChangeWorkspaceFoldersParams) -> None:
    server.schedule.changed()
    server.start_workers()


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def opened(params: types.DidOpenTextDocumentParams) -> None:
    document = params.text_document
    if path := path_of(document.uri):
        server.buffers.by_path[path] = Buffer(document.uri, document.text, document.version)
        server.publisher.edited(path)
        server.schedule.changed()


@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def changed(params: types.DidChangeTextDocumentParams) -> None:
    path = path_of(params.text_document.uri)
    if path and path in server.buffers.by_path:
        server.buffers.change(path, params)
        server.publisher.edited(path)
        server.schedule.changed()


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def closed(params: types.DidCloseTextDocumentParams) -> None:
    if path := path_of(params.text_document.uri):
        server.buffers.by_path.pop(path, None)
        server.schedule.changed()


@server.feature(types.TEXT_DOCUMENT_DID_SAVE)
def saved(_: types.DidSaveTextDocumentParams) -> None:
    server.schedule.changed()


@server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def files_changed(_: types.DidChangeWatchedFilesParams) -> None:
    server.schedule.changed()


@server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
def configured(_: types.DidChangeConfigurationParams) -> None:
    """Editors send this unasked. All settings are in lexfst.toml."""


# Names


@server.feature(types.TEXT_DOCUMENT_DEFINITION)
async def definition(params: types.DefinitionParams) -> list[types.Location]:
    return server.locations(await server.ask_at(params, "definitions"))


@server.feature(types.TEXT_DOCUMENT_REFERENCES)
async def references(params: types.ReferenceParams) -> list[types.Location]:
    return server.locations(await server.ask_at(params, "references", params.context.include_declaration))


@server.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)
async def prepare_rename(params: types.PrepareRenameParams) -> types.Range | None:
    span = await server.ask_at(params, "name_at")
    return server.buffers.range(*span) if span else None


@server.feature(types.TEXT_DOCUMENT_RENAME)
async def rename(params: types.RenameParams) -> types.WorkspaceEdit:
    changes: dict[str, list[types.TextEdit]] = {}
    for span, text in await server.ask_at(params, "rename", params.new_name) or ():
        edit = types.TextEdit(server.buffers.range(*span), text)
        changes.setdefault(server.buffers.uri_of(span.start.file), []).append(edit)
    return types.WorkspaceEdit(changes=changes)


@server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=list("+<$@")))
async def completion(params: types.CompletionParams) -> types.CompletionList:
    """The editor narrows the list down as the user types, unless it is too long to send."""
    found = await server.ask_at(params, "completions") or []
    is_long = len(found) > _MOST_COMPLETIONS
    if is_long:
        start, end = found[0].span
        typed = start.text[start.column - 1 : end.column - 1].casefold()
        found = [item for item in found if typed in item.text.casefold()]
        found.sort(key=lambda item: not item.text.casefold().startswith(typed))
    items = [
        types.CompletionItem(
            text, kind=_ICONS[kind][1], detail=kind, text_edit=types.TextEdit(server.buffers.range(*span), text)
        )
        for kind, text, span in found[:_MOST_COMPLETIONS]
    ]
    return types.CompletionList(is_incomplete=is_long, items=items)


@server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
async def outline(params: types.DocumentSymbolParams) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    uri, path = params.text_document.uri, path_of(params.text_document.uri)
    symbols = [
        types.DocumentSymbol(
            name.strip() or '""', _ICONS[kind][0], server.buffers.range(*extent), server.buffers.range(*span), kind
        )
        for kind, name, span, extent in (await server.ask("outline", path) if path else None) or ()
    ]
    abilities = server.client_capabilities.text_document
    if (
        abilities
        and abilities.document_symbol
        and not abilities.document_symbol.hierarchical_document_symbol_support
    ):
        return [types.SymbolInformation(types.Location(uri, item.range), item.name, item.kind) for item in symbols]
    return symbols


# Forms


@server.feature(types.TEXT_DOCUMENT_HOVER)
async def hover(params: types.HoverParams) -> types.Hover | None:
    cursor = server.buffers.cursor(params.text_document.uri, params.position)
    if cursor is None:
        return None
    texts = server.buffers.texts()
    found = await server.ask("declaration", *cursor)
    if found is None and server.buffers.texts() == texts:
        try:
            found = await server.schedule.forms(cursor)
        except TimeoutError:
            return types.Hover(_as_text(_BUSY))
    return types.Hover(_as_text(found.text), server.buffers.range(*found.span)) if found else None


def _as_text(text: str) -> types.MarkupContent:
    """In Markdown it stands in a block of code, whose fence is longer than any that the text has."""
    abilities = server.client_capabilities.text_document
    if types.MarkupKind.Markdown not in ((abilities and abilities.hover and abilities.hover.content_format) or ()):
        return types.MarkupContent(types.MarkupKind.PlainText, text)
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return types.MarkupContent(types.MarkupKind.Markdown, f"{fence}text\n{text}\n{fence}")
