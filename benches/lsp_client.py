"""A small client of the language server, for benchmarks."""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import time
from pathlib import Path
from typing import Any

import peers

Json = Any
MIB = 1 << 20
# A little longer than an idle parser worker lives.
WORKER_IDLE_SECONDS = 12


class Client:
    """A server on `root`, or on no folder. Use it in a `with` statement. It has no cache unless it asks for one."""

    def __init__(self, root: Path | None = None, **settings: Json) -> None:
        command = [peers.nearmiss(), "--lsp"]
        self.started = time.perf_counter()
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self.process.stdin and self.process.stdout
        self.input, self.output = self.process.stdin, self.process.stdout
        self.last_id = 0
        # What has come while `response` waited for something else.
        self.backlog: list[Json] = []
        uri, options = root.as_uri() if root else None, {"cache": False, **settings}
        self.request("initialize", {"rootUri": uri, "capabilities": {}, "initializationOptions": options})
        self.notify("initialized", {})

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()

    def write(self, message: dict[str, Json]) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.input.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.input.flush()

    def read(self) -> Json:
        header = self.output.readline()
        if not header:
            raise RuntimeError("the server has ended")
        self.output.readline()
        return json.loads(self.output.read(int(header.partition(b":")[2])))

    def notify(self, method: str, params: Json) -> None:
        self.write({"method": method, "params": params})

    def send(self, method: str, params: Json) -> int:
        self.last_id += 1
        self.write({"id": self.last_id, "method": method, "params": params})
        return self.last_id

    def response(self, request: int) -> Json:
        for index, message in enumerate(self.backlog):
            if message.get("id") == request:
                return self.backlog.pop(index)
        while (message := self.read()).get("id") != request:
            self.backlog.append(message)
        return message

    def request(self, method: str, params: Json) -> Json:
        response = self.response(self.send(method, params))
        if "error" in response:
            raise RuntimeError(f"{method} {params}: {response['error']}")
        return response["result"]

    def timed(self, method: str, params: Json) -> tuple[float, Json]:
        """The seconds from before a request is written until its result is parsed, and that result."""
        start = time.perf_counter()
        result = self.request(method, params)
        return time.perf_counter() - start, result

    def status(self) -> Json:
        return self.request("nearmiss/status", {})

    def wait_until_ready(self) -> float:
        """The seconds since the server was started."""
        while not self.status()["ready"]:
            time.sleep(0.01)
        return time.perf_counter() - self.started

    def open(self, uri: str, text: str, language: str = "plaintext") -> None:
        document = {"uri": uri, "languageId": language, "version": 0, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": document})

    def edit(self, uri: str, version: int, start: tuple[int, int], end: tuple[int, int], text: str) -> None:
        """Replaces the text from a line and character to a line and character."""
        ends = [{"line": line, "character": character} for line, character in (start, end)]
        change = {"range": {"start": ends[0], "end": ends[1]}, "text": text}
        document = {"uri": uri, "version": version}
        self.notify("textDocument/didChange", {"textDocument": document, "contentChanges": [change]})

    def proc_files(self, name: str) -> list[str]:
        """The file /proc/PID/`name` of the server, and of each parser worker that it has now."""
        texts = [Path(f"/proc/{self.process.pid}/{name}").read_text()]
        for process in Path("/proc").glob("[0-9]*"):
            # A process can end at any time.
            with contextlib.suppress(OSError):
                if int(stat_fields((process / "stat").read_text())[1]) == self.process.pid:
                    texts.append((process / name).read_text())
        return texts

    def memory(self, field: str = "VmRSS") -> int:
        """In bytes, summed over the server and its running workers; `VmHWM` is each one's peak."""
        lines = (line for status in self.proc_files("status") for line in status.splitlines())
        return sum(int(line.split()[1]) for line in lines if line.startswith(f"{field}:")) * 1024

    def cpu_seconds(self) -> float:
        """Of the server and its workers, running or ended."""
        # User and system time, of the process and then of the children that it has waited for.
        ticks = sum(int(field) for stat in self.proc_files("stat") for field in stat_fields(stat)[11:15])
        return ticks / os.sysconf("SC_CLK_TCK")


def stat_fields(stat: str) -> list[str]:
    """The fields of /proc/PID/stat after the command's name, which may have spaces."""
    return stat.rpartition(")")[2].split()
