"""The language server under a client that writes its own messages: faulty ones, odd URIs, and changes on disk."""

import json
import os
import queue
import signal
import subprocess
import threading
from pathlib import Path

import pytest
from editor import PATIENCE, uri
from helpers import sh, write

from lexfst.cli.lsp.buffers import path_of

PARSE_ERROR, INVALID_REQUEST, NO_METHOD, INVALID_PARAMS = -32700, -32600, -32601, -32602
NOT_INITIALIZED, REQUEST_FAILED = -32002, -32803
ROOT = "LEXICON Root\nNouns ;\n"
NOUNS = "LEXICON Nouns\ncat # ;\n"


class Client:
    def __init__(self, process):
        self.process, self.inbox, self.seen, self.count = process, queue.Queue(), [], 0
        threading.Thread(target=self.listen, daemon=True).start()

    def listen(self):
        while header := b"".join(iter(lambda: self.process.stdout.readline().strip(), b"")):
            length = int(header.split(b":")[1].split(b"C")[0])
            self.inbox.put(json.loads(self.process.stdout.read(length)))

    def write(self, body, header=b"Content-Length: %d\r\n\r\n"):
        self.process.stdin.write(header % len(body) + body)
        self.process.stdin.flush()

    def send(self, method, params=None, **rest):
        self.write(json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **rest}).encode())

    def wait(self, fits):
        while True:
            self.seen.append(self.inbox.get(timeout=PATIENCE))
            if fits(self.seen[-1]):
                return self.seen[-1]

    def reply(self):
        return self.wait(lambda message: "method" not in message)

    def ask(self, method, params=None):
        """The result, or else the error's code."""
        self.count += 1
        self.send(method, params, id=self.count)
        reply = self.reply()
        assert reply["id"] == self.count
        return reply["error"]["code"] if "error" in reply else reply["result"]

    def start(self, root=".", **watching):
        abilities = {"workspace": {"didChangeWatchedFiles": watching}}
        self.ask("initialize", {"processId": None, "rootUri": uri(root), "capabilities": abilities})
        self.send("initialized", {})

    def open(self, address, text):
        document = {"uri": address, "languageId": "", "version": 1, "text": text}
        self.send("textDocument/didOpen", {"textDocument": document})

    def changed(self, name):
        self.send("workspace/didChangeWatchedFiles", {"changes": [{"uri": uri(name), "type": 2}]})

    def marks(self, address, wanted):
        def fits(message):
            params = message.get("params", {})
            return params.get("uri") == address and bool(params["diagnostics"]) == wanted

        return [item["message"] for item in self.wait(fits)["params"]["diagnostics"]]

    def patterns(self):
        return [
            watcher["globPattern"]
            for message in self.seen
            if message.get("method") == "client/registerCapability"
            for watcher in message["params"]["registrations"][0]["registerOptions"]["watchers"]
        ]


@pytest.fixture
def client():
    """Whatever it sends, the server must log nothing."""
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(
        ["lexfst", "lsp"], preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **pipes
    ) as process:
        yield (client := Client(process))
        process.stdin.close()
        assert process.stderr.read() == b""
        assert [message for message in client.seen if message.get("method", "").startswith("window/")] == []


def place(address, line=1, character=0):
    return {"textDocument": {"uri": address}, "position": {"line": line, "character": character}}


def test_the_life_cycle(client):
    address = uri(write("a.lexc", ROOT + NOUNS))
    assert client.ask("textDocument/hover", place(address)) == client.ask("shutdown") == NOT_INITIALIZED
    client.open(address, ROOT + NOUNS)
    assert client.ask("initialize", {}) == INVALID_PARAMS
    client.start()
    assert client.ask("textDocument/definition", place(address)) == []  # the early didOpen was dropped
    assert client.ask("initialize", {"capabilities": {}}) == INVALID_REQUEST
    assert client.ask("shutdown", {}) is None
    assert client.ask("textDocument/hover", place(address)) == client.ask("shutdown") == INVALID_REQUEST
    client.send("exit")
    assert client.process.wait(PATIENCE) == 0


def test_exit_without_shutdown(client):
    client.send("exit")
    assert client.process.wait(PATIENCE) == 1


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_server_and_its_workers(client, number):
    client.start()
    client.process.send_signal(number)
    assert client.process.wait(PATIENCE) == -number


@pytest.mark.parametrize("closing", ["<&-", ">&-", "2>&-"])
def test_closed_streams(closing):
    sh(f"lexfst lsp {closing}", "Content-Length: 2\r\n\r\n{}Content-Length: 999999999999999\r\n\r\n{", status=1)


def test_each_faulty_request_gets_its_error(client):
    address = uri(write("a.lexc", ROOT + NOUNS))
    client.start()
    client.open(address, ROOT + NOUNS)
    for params in (None, [], 3, {"x": 1}, place(5), place(address, -1), place(address, "1"), place(address, 1.5)):
        assert client.ask("textDocument/definition", params) == INVALID_PARAMS
    assert client.ask("textDocument/rename", place(address) | {"newName": None}) == INVALID_PARAMS
    assert client.ask("textDocument/rename", place(address) | {"newName": "Root"}) == REQUEST_FAILED
    for method in ("nothing", "$/nothing", "textDocument/codeLens", "textDocument/didSave", "exit"):
        assert client.ask(method) == NO_METHOD
    for body, number, code in [
        (b"{", None, PARSE_ERROR),
        (b"", None, PARSE_ERROR),
        (b'"\xff"', None, PARSE_ERROR),
        (b"[" * 100_000, None, PARSE_ERROR),
        (b"[]", None, INVALID_REQUEST),
        (b'{"id": "x", "method": "shutdown"}', "x", INVALID_REQUEST),
        (b'{"jsonrpc": "2.0", "id": 0, "method": 1}', 0, INVALID_REQUEST),
        (b'{"jsonrpc": "2.0", "id": [], "method": "shutdown"}', None, INVALID_REQUEST),
    ]:
        client.write(body, b"content-length:%d\r\nContent-Type: x\r\n\r\n")
        reply = client.reply()
        assert (reply["id"], reply["error"]["code"]) == (number, code)
    client.send("textDocument/didChange", {"x": 1})
    client.send("$/cancelRequest", {"id": 99})
    client.send("shutdown")
    client.open("file://[", "")
    client.write(b'{"jsonrpc": "2.0", "id": 99, "result": null}')
    assert len(client.ask("textDocument/definition", place(address))) == 1


@pytest.mark.parametrize(
    ("address", "name"),
    [
        ("file:///a/b%20%C3%A4;x", "/a/b ä;x"),
        ("file:///a/ä+b", "/a/ä+b"),
        ("file:/a/../b", "/b"),
        ("FILE://LocalHost/a", "/a"),
        (f"file://{os.uname().nodename}/a", "/a"),
        ("file:////a", "/a"),
        ("file:///C:/a", "/C:/a"),
        ("file:///%E4", os.fsdecode(b"/\xe4")),
        *(
            (address, None)
            for address in ("file://far.invalid/a", "untitled:a", "file:a", "file:///%00", "file://[")
        ),
    ],
)
def test_the_spellings_of_a_uri(address, name):
    assert path_of(address) == (name and Path(name))


def test_marks_move_to_the_spelling_under_which_a_file_is_open(client):
    write("lexfst.toml", 'lexc = ["a.lexc", "b.lexc"]')
    plain = uri(write("b.lexc", broken := "LEXICON Nouns\ncat Gone ;\n"))
    first, second = (x.replace("file://", "file://localhost") for x in (uri(write("a.lexc", ROOT)), plain))
    client.start()
    client.open(first, ROOT)
    client.marks(plain, True)
    assert [found["uri"] for found in client.ask("textDocument/definition", place(first))] == [plain]
    client.open(second, broken)
    client.marks(plain, False)
    client.marks(second, True)


def test_lexicons_that_come_go_and_move(client):
    address = uri(write("root.lexc", ROOT))
    client.start()
    client.open(address, ROOT)
    client.marks(address, True)
    client.changed(write("stems/nouns.lexc", NOUNS))
    client.marks(address, False)
    Path("stems").rename("parts")
    client.send("workspace/didRenameFiles", {"files": [{"oldUri": uri("stems"), "newUri": uri("parts")}]})
    assert [x["uri"] for x in client.ask("textDocument/definition", place(address))] == [uri("parts/nouns.lexc")]
    Path("parts/nouns.lexc").unlink()
    client.send("workspace/didDeleteFiles", {"files": [{"uri": uri("parts/nouns.lexc")}]})
    assert "Nouns" in "".join(client.marks(address, True))


def test_a_file_of_any_name_is_watched(client):
    address = uri(write("s.xfst", text := "read text words\n"))
    client.start(dynamicRegistration=True)
    client.open(address, text)
    client.marks(address, True)
    assert client.patterns() == ["**/*"]
    client.changed(write("words", "cat\n"))
    client.marks(address, False)


@pytest.mark.parametrize("is_relative", [False, True])
def test_files_outside_the_editors_folder_are_watched(client, is_relative):
    write("p/lexfst.toml", 'lexc = ["src/a.lexc"]')
    client.start("p/src", dynamicRegistration=True, relativePatternSupport=is_relative)
    for name in ("p/src/a.lexc", "alone/b.lexc"):
        client.open(uri(write(name, ROOT)), ROOT)
    client.marks(uri("alone/b.lexc"), True)
    assert client.patterns()[1:] == [
        {"baseUri": uri(folder), "pattern": pattern} if is_relative else f"{Path(folder).absolute()}/{pattern}"
        for folder, pattern in (("p", "**/*"), ("alone", "*"))
    ]
