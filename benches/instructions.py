#!/usr/bin/env python3
"""Counts the instructions that the NEON and AVX2 kernels execute for each byte of English, under qemu on x86-64 Debian.

It stands in for a timing of NEON. Loading the text and compiling the query are counted apart and subtracted.
"""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
from pathlib import Path

import corpora
import peers
from queries import Query
from timing import header, row

ARM = "aarch64-unknown-linux-gnu"
SIZES = (256 << 10, 768 << 10)
QUERIES = [
    Query(("government",), 1),
    Query(("government",), 2),
    Query(("characteristically",), 3),
    Query(("Amer[a-z]*can",), 2),
    Query(("Tchaikovsky symphony",), 8),
]


def build_for_arm() -> str:
    options = ["--release", "--no-default-features", "--bench", "in_memory", "--message-format=json"]
    output = subprocess.check_output(["scripts/cross", ARM, "build", *options], cwd=peers.REPOSITORY)
    messages = [json.loads(line) for line in output.splitlines() if line.startswith(b"{")]
    return next(str(message["executable"]) for message in messages if message.get("executable"))


def count(command: list[str], engine: str, query: Query, text: bytes) -> int:
    """qemu logs a line for each instruction. That is so slow that the driver searches only once."""
    with tempfile.NamedTemporaryFile() as file:
        Path(file.name).write_bytes(text)
        log = {"QEMU_SINGLESTEP": "1", "QEMU_LOG": "exec,nochain", "QEMU_CPU": "max"}
        arguments = [file.name, engine, str(query.k), "false", query.patterns[0]]
        with subprocess.Popen(
            [*command, *arguments], env={**os.environ, **log}, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
        ) as process:
            assert process.stderr
            return sum(line.startswith(b"Trace") for line in process.stderr)


def per_byte(command: list[str], engine: str, query: Query) -> str:
    text = corpora.english().read_bytes()
    # After an invalid last byte the driver has loaded the text, and searches nothing.
    small, large = (
        count(command, engine, query, text[:size]) - count(command, engine, query, text[:size] + b"\xff")
        for size in SIZES
    )
    return f"{(large - small) / (SIZES[1] - SIZES[0]):.2f}"


def main() -> None:
    neon = [str(peers.REPOSITORY / "scripts/emulate"), ARM, build_for_arm()]
    avx2 = ["qemu-x86_64", peers.in_memory()]
    header("query", "k", "NEON", "AVX2")
    for query in QUERIES:
        row([query, query.k, per_byte(neon, "kernel-neon", query), per_byte(avx2, "kernel-avx2", query)])


if __name__ == "__main__":
    main()
