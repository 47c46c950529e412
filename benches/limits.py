#!/usr/bin/env python3
"""Hard inputs under a cap on memory: refusals must be quick, and growth no faster than the job."""

from __future__ import annotations

import os
import resource
import subprocess
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import corpora
import peers
from timing import header, row

MEMORY_CAP = 4 << 30
CPU_SECONDS_CAP = 120
MB = 1_000_000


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

    tree = corpora.linux()
    header("job, with all its spans", "a tenth", "whole")
    for name, runs in [
        ("one line of 50 MB", on_file(line, "goverment")),
        ("a line with a million matches", on_file(matches, "recieve")),
        ("`a.*b|a` on 5 MB of `a`", on_file(run_of_a, "a.*b|a")),
        ("every line of the Linux tree", [run("--json", "^", path) for path in (tree / "arch", tree)]),
        ("5 GB through a pipe", [run("--json", "goverment", feed=[prose] * copies) for copies in (100, 1000)]),
    ]:
        if any(result.status != 0 for result in runs):
            raise SystemExit(f"{name} failed: {runs}")
        row([name, *runs])


if __name__ == "__main__":
    report_refusals()
    with tempfile.TemporaryDirectory() as scratch:
        report_growth(Path(scratch))
