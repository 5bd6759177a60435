"""One handler for each request and notification."""

import asyncio
import logging
import re
import sys
import traceback
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInternalError
from pygls.lsp.server import LanguageServer

from lexfst import __version__
from lexfst.cli import console
from lexfst.cli.lsp import semantic_tokens
from lexfst.cli.lsp.buffers import Buffer, Buffers, path_of
from lexfst.cli.lsp.connection import Connection
from lexfst.cli.lsp.publishing import Publisher
from lexfst.cli.lsp.remote import FailedError, RefusedError, RemoteWorkspace
from lexfst.cli.lsp.schedule import Schedule
from lexfst.cli.lsp.watching import EVERY_FILE, Watchers, is_source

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


_ANY_FILE = types.FileOperationRegistrationOptions(
    [types.FileOperationFilter(types.FileOperationPattern(EVERY_FILE))]
)


class Server(LanguageServer):
    protocol: Connection

    def __init__(self) -> None:
        super().__init__("lexfst", __version__, protocol_cls=Connection)
        self.buffers = Buffers()
        self.publisher = Publisher(self.buffers, self.text_document_publish_diagnostics)
        self.schedule = Schedule(self.buffers, self.publisher, self.log_error)
        self.names = RemoteWorkspace()
        self.watchers = Watchers(self.client_register_capability)
        self.folders: list[Path] = []

    def log_error(self, message: str) -> None:
        self.window_log_message(types.LogMessageParams(types.MessageType.Error, message))

    def report_server_error(self, error: Exception, source: object) -> None:
        """Log a fault of lexfst's in the editor. A refused request is no fault, and only gets its reply."""
        if isinstance(error, JsonRpcInternalError) or not isinstance(error, JsonRpcException):
            self.log_error("".join(traceback.format_exception(sys.exception() or error)))

    def set_folders(self, folders: list[Path]) -> None:
        """Start workers for these folders of the editor's."""
        self.folders = folders
        for remote in (self.schedule.remote, self.names):
            remote.folders = folders
            remote.start()
        self.watch_open_files()

    def watch_open_files(self) -> None:
        for path in self.buffers.by_path:
            self.watchers.cover(path, self.folders)

    def changed_on_disk(self, uris: Iterable[str]) -> None:
        """Only a changed source interrupts the work, since a build in the folder writes many other files."""
        paths = [path for path in _paths_of(uris) if ".git" not in path.parts]
        if any(map(is_source, paths)):
            self.schedule.changed()
            self.watch_open_files()  # a lexfst.toml may have appeared
        elif paths:
            self.schedule.may_have_changed()

    async def ask(self, method: str, *arguments: Any) -> Any:
        """Call a method of the workspace in the worker that answers questions about names."""
        try:
            return await self.names.call(self.buffers.texts(), method, *arguments)
        except RefusedError as refusal:
            raise JsonRpcException(str(refusal), types.LSPErrorCodes.RequestFailed.value) from None
        except FailedError as failure:
            self.log_error(str(failure))
            return None

    async def ask_at(self, params: _AtPlace, method: str, *arguments: Any) -> Any:
        cursor = self.buffers.cursor(params.text_document.uri, params.position)
        return await self.ask(method, *cursor, *arguments) if cursor else None

    def locations(self, spans: Any) -> list[types.Location]:
        buffers = self.buffers
        return [types.Location(buffers.uri_of(span.start.file), buffers.range(*span)) for span in spans or ()]


server = Server()


def serve() -> int:
    """Serve on standard input and output until the editor has finished. Return the exit code."""
    logging.getLogger("pygls").setLevel(logging.CRITICAL)  # it would log a traceback for each refusal
    try:
        with console.abruptly_interruptible():  # the workers end with this process
            asyncio.run(server.protocol.handle_messages(sys.stdin.buffer, sys.stdout.buffer))
    finally:
        logging.getLogger("asyncio").disabled = True  # it would remark that the workers outlive its loop
        server.names.close()
        server.schedule.remote.close()
    return 0 if server.protocol.phase == "shut down" else 1


def _paths_of(uris: Iterable[str]) -> list[Path]:
    return [path for path in map(path_of, uris) if path]


# The session and its documents


@server.feature(types.INITIALIZE)
def initialize(params: types.InitializeParams) -> None:
    server.buffers.encoding = types.PositionEncodingKind(server.workspace.position_encoding).value
    uris = [folder.uri for folder in params.workspace_folders or ()]
    server.set_folders(_paths_of(uris or [server.workspace.root_uri or ""]))
    server.protocol.phase = "serving"


@server.feature(types.INITIALIZED)
def initialized(_: types.InitializedParams) -> None:
    capabilities = server.client_capabilities.workspace
    server.watchers.start(capabilities.did_change_watched_files if capabilities else None)
    server.watch_open_files()


@server.feature(types.SHUTDOWN)
def shutdown(_: None) -> None:
    server.protocol.phase = "shut down"
    server.schedule.stop()


@server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
def folders_changed(params: types.DidChangeWorkspaceFoldersParams) -> None:
    added, removed = (_paths_of(item.uri for item in items) for items in (params.event.added, params.event.removed))
    server.schedule.changed()
    server.set_folders([folder for folder in server.folders if folder not in removed] + added)


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def opened(params: types.DidOpenTextDocumentParams) -> None:
    document = params.text_document
    if path := path_of(document.uri):
        server.buffers.by_path[path] = Buffer(document.uri, document.text, document.version)
        server.watchers.cover(path, server.folders)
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
def files_changed(params: types.DidChangeWatchedFilesParams) -> None:
    server.changed_on_disk(change.uri for change in params.changes)


@server.feature(types.WORKSPACE_DID_CREATE_FILES, _ANY_FILE)
def files_created(params: types.CreateFilesParams) -> None:
    server.changed_on_disk(file.uri for file in params.files)


@server.feature(types.WORKSPACE_DID_DELETE_FILES, _ANY_FILE)
def files_deleted(params: types.DeleteFilesParams) -> None:
    server.changed_on_disk(file.uri for file in params.files)


@server.feature(types.WORKSPACE_DID_RENAME_FILES, _ANY_FILE)
def files_renamed(params: types.RenameFilesParams) -> None:
    server.changed_on_disk(uri for file in params.files for uri in (file.old_uri, file.new_uri))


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
    """The editor filters the list as the user types. A list that is too long to send is filtered here."""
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
    capabilities = server.client_capabilities.text_document
    if (
        capabilities
        and capabilities.document_symbol
        and not capabilities.document_symbol.hierarchical_document_symbol_support
    ):
        return [types.SymbolInformation(types.Location(uri, item.range), item.name, item.kind) for item in symbols]
    return symbols


# Colours


@server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, semantic_tokens.LEGEND)
async def all_colours(params: types.SemanticTokensParams) -> types.SemanticTokens:
    return await _colours(params.text_document.uri)


@server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, semantic_tokens.LEGEND)
async def some_colours(params: types.SemanticTokensRangeParams) -> types.SemanticTokens:
    return await _colours(params.text_document.uri, params.range.start.line + 1, params.range.end.line + 1)


async def _colours(uri: str, *lines: int) -> types.SemanticTokens:
    path = path_of(uri)
    if path is None or path not in server.buffers.by_path:
        return types.SemanticTokens([])
    text = server.buffers.by_path[path].text
    colours = await server.ask("colours", path, *lines)
    if server.buffers.texts().get(path) is not text:
        raise JsonRpcException("the text has changed", types.LSPErrorCodes.ContentModified.value)
    return semantic_tokens.encoded(colours or (), server.buffers, path)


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
    """Text for a hover. In Markdown it is a block of code, fenced by more backticks than any run in the text."""
    capabilities = server.client_capabilities.text_document
    if types.MarkupKind.Markdown not in (
        (capabilities and capabilities.hover and capabilities.hover.content_format) or ()
    ):
        return types.MarkupContent(types.MarkupKind.PlainText, text)
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return types.MarkupContent(types.MarkupKind.Markdown, f"{fence}text\n{text}\n{fence}")
