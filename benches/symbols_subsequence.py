#!/usr/bin/env python3
"""Subsequence search by a vector scan, through Bille and Farach-Colton's index, and by the choice between them.

Usage: benches/symbols_subsequence.py
"""

from __future__ import annotations

import random
import string
import sys
import tempfile
from pathlib import Path

import corpora
import peers
from timing import count_lines, header, row

TEXT_BYTES = 4_000_000
ENGINES = ("subsequence-scan", "subsequence-index", "auto")
# The choice is made while scanning, so it may cost the scans so far on top of the index.
TOLERANCE = 2.5


def main() -> int:
    rng, text = random.Random(1), corpora.english().read_bytes()[:TEXT_BYTES].replace(b"\n", b" ")
    is_well_chosen = True
    header("record bytes", "patterns", *(f"{engine}, ms (hits)" for engine in ENGINES))
    with tempfile.TemporaryDirectory() as scratch:
        records, patterns = Path(scratch, "records"), Path(scratch, "patterns")
        for length, counts in ((80, (1, 100)), (4000, (1, 100, 1000)), (1_000_000, (1, 100, 1000, 10_000))):
            records.write_bytes(b"\n".join(text[at : at + length] for at in range(0, len(text), length)))
            for count in counts:
                # The text has no é, so each pattern is tried in full on each record.
                words = ("".join(rng.choices(string.ascii_letters, k=8)) + "é" for _ in range(count - 1))
                patterns.write_text("\n".join([*words, "The"]), "utf-8")
                command = [peers.nearmiss(), "-j1", "-c", "--syntax=subsequence", f"-f{patterns}", str(records)]
                scan, index, auto = (count_lines([*command, f"--engine={engine}"]) for engine in ENGINES)
                assert scan.lines == index.lines == auto.lines > 0
                row([f"{length:,}", f"{count:,}", scan, index, auto])
                is_well_chosen &= auto.seconds <= TOLERANCE * min(scan.seconds, index.seconds)
    return 0 if is_well_chosen else 1


if __name__ == "__main__":
    sys.exit(main())
