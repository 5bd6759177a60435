"""The conversation with the editor: reading messages, and refusing those that no handler should see.

    before initialize    a request gets the error ServerNotInitialized, and a notification is dropped
    after shutdown       a request gets InvalidRequest, and a notification is dropped
    exit                 ends the conversation at any time

Each request gets one reply, whatever is wrong with it. pygls alone would log most faults and leave them unanswered.
"""

import asyncio
import json
import re
from collections.abc import Generator
from contextlib import suppress
from typing import Any, BinaryIO, Literal

from lsprotocol import types
from pygls import exceptions
from pygls.protocol import LanguageServerProtocol, lsp_method

_LENGTH = re.compile(rb"content-length:\s*([0-9]{1,18})\s*\Z", re.IGNORECASE)
_CHUNK = 1 << 20  # bytes read at once, so that a huge Content-Length does not allocate that much
# These fields are checked here, since pygls converts any value: a newName of null would become the name "None".
_FIELD_TYPES = {"uri": str, "text": str, "newName": str, "line": int, "character": int}


class _Replies:
    """The stream to the editor. Errors of writing are ignored: if the editor has gone, the input ends too."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream

    def write(self, data: bytes) -> None:
        with suppress(OSError):
            self._stream.write(data)
            self._stream.flush()

    def close(self) -> None:
        """Do nothing, since whoever opened the stream closes it."""


class Connection(LanguageServerProtocol):
    phase: Literal["starting", "serving", "shut down"] = "starting"
    """The handlers of initialize and shutdown move it on."""

    async def handle_messages(self, requests: BinaryIO, replies: BinaryIO) -> None:
        """Read and handle messages until the editor says exit, or its stream ends."""
        self.set_writer(_Replies(replies))
        while (body := await asyncio.to_thread(_read_body, requests)) is not None:
            try:
                message = json.loads(body)
            except (ValueError, RecursionError):
                self._refuse(None, exceptions.JsonRpcParseError("the message is not JSON"))
                continue
            if not isinstance(message, dict):
                self._refuse(None, exceptions.JsonRpcInvalidRequest("a message must be an object"))
            elif message.get("method") == types.EXIT and "id" not in message:
                return
            else:
                self._take(message)

    def _take(self, message: dict[str, Any]) -> None:
        if "method" not in message and ("result" in message or "error" in message):
            return  # a reply; the server's only request is to watch files, and it needs no answer to that
        number = message.get("id") if type(message.get("id")) in (int, str) else None
        has_method = message.get("jsonrpc") == "2.0" and isinstance(message.get("method"), str)
        if not has_method or (number is None and "id" in message):
            reason = 'a message needs "jsonrpc": "2.0" and a method, and its id is an integer or a string'
            self._refuse(number, exceptions.JsonRpcInvalidRequest(reason))
            return
        try:
            self._require_allowed(message["method"], is_request=number is not None)
            typed = self._typed(message)
        except exceptions.JsonRpcException as failure:
            if number is not None:
                self._refuse(number, failure)
        else:
            self.handle_message(typed)

    def _require_allowed(self, method: str, is_request: bool) -> None:
        """Raise unless the server takes this method, and takes it now."""
        if self.phase == "starting" and method != types.INITIALIZE:
            raise exceptions.JsonRpcServerNotInitialized("the first request must be initialize")
        if self.phase == "shut down":
            raise exceptions.JsonRpcInvalidRequest("the server has been shut down")
        if self.phase == "serving" and method == types.INITIALIZE:
            raise exceptions.JsonRpcInvalidRequest("the server has been initialized already")
        is_known = method in self.fm.features or method == types.CANCEL_REQUEST
        if not is_known or is_request != (self.get_result_type(method) is not None):
            raise exceptions.JsonRpcMethodNotFound(f"the server has no request '{method}'")

    def _typed(self, message: dict[str, Any]) -> Any:
        method, params = message["method"], message.get("params")
        if method == types.SHUTDOWN:  # these two have no parameters, which editors write in many ways
            params = None
        elif method == types.INITIALIZED:
            params = {}
        elif not isinstance(params, dict):
            raise exceptions.JsonRpcInvalidParams(f"{method} needs an object as its parameters")
        elif method.startswith("textDocument/"):
            _require_field_types(params)
        try:
            return self.structure_message({**message, "params": params})
        except exceptions.JsonRpcException:
            raise exceptions.JsonRpcInvalidParams(f"these are not the parameters of {method}") from None

    def _refuse(self, number: int | str | None, failure: exceptions.JsonRpcException) -> None:
        error = {"code": failure.code, "message": failure.message}
        self._send_data({"jsonrpc": "2.0", "id": number, "error": error})

    # pygls would keep its own copy of each document. These overrides call only the server's handlers.

    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: Any) -> Generator[Any, Any, None]:
        yield self.fm.features[types.TEXT_DOCUMENT_DID_OPEN], (params,), None

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: Any) -> Generator[Any, Any, None]:
        yield self.fm.features[types.TEXT_DOCUMENT_DID_CHANGE], (params,), None

    @lsp_method(types.TEXT_DOCUMENT_DID_CLOSE)
    def lsp_text_document__did_close(self, params: Any) -> Generator[Any, Any, None]:
        yield self.fm.features[types.TEXT_DOCUMENT_DID_CLOSE], (params,), None


def _read_body(stream: BinaryIO) -> bytes | None:
    """The next message's content, which is empty if its header gives no length. None at the end of the stream."""
    length, has_header = 0, False
    while (line := stream.readline(_CHUNK)).strip() or (line and not has_header):
        has_header = bool(line.strip())
        if found := _LENGTH.search(line):  # what is left of a faulty message may stand before it
            length = int(found[1])
    body = bytearray()
    while len(body) < length and (chunk := stream.read(min(length - len(body), _CHUNK))):
        body += chunk
    return bytes(body) if line and len(body) == length else None


def _require_field_types(params: dict[str, Any]) -> None:
    waiting: list[object] = [params]
    while waiting:
        value = waiting.pop()
        if isinstance(value, list):
            waiting += value
        elif isinstance(value, dict):
            waiting += value.values()
            for name, kind in _FIELD_TYPES.items():
                if name in value and type(value[name]) is not kind:
                    raise exceptions.JsonRpcInvalidParams(
                        f"{name} must be {'a string' if kind is str else 'an integer'}"
                    )
