#!/usr/bin/env python3
"""Hard inputs under a cap on memory: refusals must be quick, and growth no faster than the job."""

from __future__ import annotations

import json
import os
import re
import resource
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import corpora
import peers
from lsp_client import MIB, Client
from timing import header, row

MEMORY_CAP = 4 << 30
CPU_SECONDS_CAP = 120
MB = 1_000_000
SERVER_GROWTH_TARGET = 100 * MIB


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_bytes: int
    status: int
    output: bytes

    def __str__(self) -> str:
        return f"{self.seconds * 1000:,.0f} ms, {self.peak_bytes / MB:,.0f} MB"


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS_CAP, CPU_SECONDS_CAP))


def run(*arguments: str | Path, feed: Iterable[bytes] = (), keep_output: bool = False) -> Run:
    """GNU time reads the peak: a child of this script would inherit the script's own."""
    with tempfile.TemporaryFile() as output, tempfile.NamedTemporaryFile() as peak:
        command = [peers.debian("time"), "-qf%M", "-o", peak.name, peers.nearmiss(), *arguments]
        start, stdout = time.perf_counter(), output if keep_output else subprocess.DEVNULL
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=stdout, stderr=output, preexec_fn=cap)
        assert process.stdin
        with process.stdin:
            process.stdin.writelines(feed)
        status, seconds = process.wait(), time.perf_counter() - start
        return Run(seconds, int(peak.read()) * 1024, status, os.pread(output.fileno(), 4096, 0))


def report_refusals() -> None:
    header("refused", "took")
    for name, limit, result in [
        ("`(a{1000}){1000}`", b"10,000 positions", run("(a{1000}){1000}")),
        ("10,000 open brackets", b"nesting limit", run("(" * 10_000)),
        ("10,001 patterns", b"10,000 patterns", run(*["-ea"] * 10_001)),
        (
            "a message of 1 TB",
            b"256 MiB",
            run("--lsp", feed=[b"Content-Length: %d\r\n\r\n" % 10**12], keep_output=True),
        ),
    ]:
        if limit not in result.output:
            raise SystemExit(f"{name} was not refused by name: {result.output!r}")
        row([name, result])


def report_growth(folder: Path) -> None:
    prose = corpora.english().read_bytes()[: 5 * MB]
    line, matches, run_of_a = prose.replace(b"\n", b" "), b"receive, " * 100_000, b"a" * (MB // 2)

    def on_file(text: bytes, *arguments: str) -> list[Run]:
        runs = []
        for copies in (1, 10):
            (folder / "text").write_bytes(text * copies)
            runs.append(run("--json", *arguments, folder / "text"))
        return runs

    tree, snippet = corpora.linux(), ["--snippet", "-e", prose[MB : MB + 400].decode()]
    header("job, with all its spans", "a tenth", "whole")
    for name, runs in [
        ("one line of 50 MB", on_file(line, "goverment")),
        ("a line with a million matches", on_file(matches, "recieve")),
        ("`a.*b|a` on 5 MB of `a`", on_file(run_of_a, "a.*b|a")),
        ("every line of the Linux tree", [run("--json", "^", path) for path in (tree / "arch", tree)]),
        ("5 GB through a pipe", [run("--json", "goverment", feed=[prose] * copies) for copies in (100, 1000)]),
        ("the same with `--snippet`", [run("--json", *snippet, feed=[prose] * copies) for copies in (100, 1000)]),
    ]:
        if any(result.status != 0 for result in runs):
            raise SystemExit(f"{name} failed: {runs}")
        row([name, *runs])


def report_server_memory(folder: Path) -> None:
    """How much each job raises the peak of a server that has loaded its workspace."""

    def measure(name: str, client: Client, job: Callable[[], object]) -> None:
        Path(f"/proc/{client.process.pid}/clear_refs").write_text("5")  # resets the peak
        before = client.memory()
        job()
        growth, kept = client.memory("VmHWM") - before, client.memory() - before
        row([name, f"{growth / MIB:,.0f} MiB", f"{kept / MIB:,.0f} MiB"])
        if growth >= SERVER_GROWTH_TARGET:
            missed.append(name)

    def serve(name: str, text: bytes) -> Client:
        (folder / name).mkdir()
        (folder / name / "text").write_bytes(text)
        client = Client(folder / name)
        client.wait_until_ready()
        return client

    def stream_and_cancel(client: Client) -> None:
        request = client.send("nearmiss/search", {"pattern": ".", "limit": 0, "partialResultToken": "hits"})
        for _ in range(20):
            client.read()
        client.notify("$/cancelRequest", {"id": request})
        client.response(request)

    missed: list[str] = []
    prose = corpora.english().read_bytes()
    header("job of the server", "peak grows by", "still held")
    with serve("json", json.dumps(list(range(2_460_000))).encode()) as client:
        for pattern in (".", r"\d\d"):
            search = partial(client.request, "nearmiss/search", {"pattern": pattern, "limit": 100})
            measure(f"`{pattern}` with a limit of 100, on one line of 21 MB", client, search)
    with Client() as client:
        for number in range(2000):
            client.open(f"untitled:{number}", "a tiny document\n")
        client.status()
        words = sorted(set(re.findall(r"[a-z]{9,}", prose[: 10 * MB].decode())))
        lists = [{"pattern": words[first : first + 10_000]} for first in range(3)]
        measure(
            "three lists of 10,000 words, on 2,000 open documents",
            client,
            lambda: [client.request("nearmiss/search", query) for query in lists],
        )
    with serve("prose", prose[: 8 * MIB]) as client:
        measure("`.` streamed without a limit over 8 MiB, then cancelled", client, partial(stream_and_cancel, client))
    if missed:
        raise SystemExit(f"over {SERVER_GROWTH_TARGET // MIB} MiB: {missed}")


if __name__ == "__main__":
    report_refusals()
    with tempfile.TemporaryDirectory() as scratch:
        report_server_memory(Path(scratch))
        report_growth(Path(scratch))
