#!/usr/bin/env python3
"""Unpacks a release archive, and runs its binary as a command and as a server.

Usage: scripts/smoke.py ARCHIVE [RUNNER...]
"""

from __future__ import annotations

import json
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

Json = Any
# Only a hang takes this long, even under emulation.
TIMEOUT_SECONDS = 300
SOURCE = "def receive_mail():\n    return 'naïve'\n"


def output(command: list[str], folder: Path | None = None) -> str:
    done = subprocess.run(
        command, cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, timeout=TIMEOUT_SECONDS, check=True
    )
    return done.stdout.decode()


def expect(what: str, found: object, expected: object) -> None:
    if found != expected:
        sys.exit(f"{what}: found {found!r}, expected {expected!r}")


def check_command(binary: list[str], folder: Path, can_spawn: bool) -> None:
    expect("a search", output([*binary, "-n", "recieve"], folder), "mail.py:1:def receive_mail():\n")
    if can_spawn:
        expect("a symbol", output([*binary, "--symbols", "recieve"], folder), "mail.py:1:function receive_mail\n")
    output([*binary, "-1", "-r", "über", "--write", "naive", "mail.py"], folder)
    expect("a replacement", (folder / "mail.py").read_bytes().decode(), SOURCE.replace("naïve", "über"))


def check_server(binary: list[str], uri: str, can_spawn: bool) -> None:
    server = subprocess.Popen([*binary, "--lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    watchdog = threading.Timer(TIMEOUT_SECONDS, server.kill)
    watchdog.start()

    def send(**message: Json) -> None:
        assert server.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        server.stdin.flush()

    def request(method: str, **params: Json) -> Json:
        assert server.stdout
        send(id=method, method=method, **({"params": params} if params else {}))
        while header := server.stdout.readline():
            server.stdout.readline()
            message = json.loads(server.stdout.read(int(header.partition(b":")[2])))
            if message.get("id") == method:
                expect(method, message.get("error"), None)
                return message["result"]
        sys.exit(f"The server ended during {method}.")

    try:
        request("initialize", rootUri=uri, capabilities={})
        send(method="initialized", params={})
        hits = request("nearmiss/search", pattern="recieve")["hits"]
        expect("the server's search", [(hit["uri"], hit["cost"]) for hit in hits], [(f"{uri}/mail.py", 1)])
        if can_spawn:
            while not (result := request("nearmiss/symbols", query="recieve"))["complete"]:
                time.sleep(0.05)
            names = [symbol["name"] for symbol in result["symbols"]]
            expect("the server's symbols", (names, result.get("skipped", [])), (["receive_mail"], []))
        request("shutdown")
        send(method="exit")
        expect("the server's exit status", server.wait(), 0)
    finally:
        watchdog.cancel()
        server.kill()
        server.wait()


def check_archive(archive: Path, runner: list[str]) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        shutil.unpack_archive(archive, scratch)
        [path] = [path for path in Path(scratch).glob("*/nearmiss*") if path.is_file()]
        binary, folder = [*runner, str(path)], Path(scratch, "project")
        folder.mkdir()
        (folder / "mail.py").write_bytes(SOURCE.encode())
        # wine shows the Unix file system as drive Z.
        uri = folder.as_uri().replace("///", "///Z:/") if runner and path.suffix == ".exe" else folder.as_uri()
        # Symbols are parsed in a child process, which a program under qemu cannot start.
        can_spawn = not any("aarch64" in word for word in runner)
        check_command(binary, folder, can_spawn)
        check_server(binary, uri, can_spawn)
    print(f"{archive.name} works as a command and as a server{'' if can_spawn else '; symbols need a real machine'}.")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    check_archive(Path(sys.argv[1]), sys.argv[2:])
