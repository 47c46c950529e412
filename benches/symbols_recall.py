#!/usr/bin/env python3
"""The share of universal-ctags' definitions that nearmiss finds too, by file and name.

Usage: benches/symbols_recall.py [--missed] LANGUAGE=FOLDER...

LANGUAGE is ctags' name for it. `--missed` lists what is not found. Left out of ctags' tags are imports, which it takes
for constants or variables, and what it finds inside a function.
"""

from __future__ import annotations

import json
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator

import peers
from lsp_client import Json
from timing import header, row

TARGET = 0.95
GROUPS = {
    "functions": "function func method singletonMethod generator getter setter",
    "types": "class struct union enum interface trait typedef type talias object",
    "fields": "member field property event accessor",
    "constants and globals": "constant const variable var enumerator enumConstant define",
}
GROUP_OF = {kind: group for group, kinds in GROUPS.items() for kind in kinds.split()}
IMPORT = re.compile(r"\b(require|import)\s*\(")

# A file and a name.
Tag = tuple[str, str]


def ours(folder: str) -> set[Tag]:
    output = subprocess.run([peers.nearmiss(), "--symbols", "", "--json"], cwd=folder, stdout=subprocess.PIPE).stdout
    return {(symbol["path"], symbol["name"].lstrip("#")) for symbol in map(json.loads, output.splitlines())}


def ctags(language: str, folder: str) -> Iterator[Json]:
    """For the files that nearmiss reads, so that ignored ones do not count."""
    files = subprocess.check_output([peers.nearmiss(), "--files"], cwd=folder)
    options = ["-L-", "-f-", "--output-format=json", "--sort=no", "--fields=+n", "--extras=-{anonymous}"]
    headers = ["--langmap=C:.c.h"] if language == "C" else []
    command = [peers.debian("ctags"), *options, f"--languages={language}", *headers]
    output = subprocess.run(command, cwd=folder, input=files, capture_output=True, check=True).stdout
    return map(json.loads, output.decode(errors="replace").splitlines())


def group_of(tag: Json, language: str) -> str | None:
    group = "functions" if (language, tag["kind"]) == ("Python", "member") else GROUP_OF.get(tag["kind"])
    scope, line, is_value = (
        GROUP_OF.get(tag.get("scopeKind")),
        str(tag.get("pattern")),
        group == "constants and globals",
    )
    # In these languages, ctags gives no scope to the locals of many functions.
    is_nested = language in ("JavaScript", "TypeScript", "PHP") and line[2:3].isspace() and scope != "types"
    is_local, is_import = scope == "functions" or (is_value and is_nested), is_value and IMPORT.search(line)
    is_name = tag["name"] != "_" and not tag["name"].startswith(("AnonymousFunction", "AnonymousClass"))
    return group if is_name and not is_import and not is_local else None


def main() -> int:
    lists_missed, is_met = "--missed" in sys.argv, True
    header("language", *GROUPS)
    for language, folder in (argument.split("=", 1) for argument in sys.argv[1:] if argument != "--missed"):
        found, groups = ours(folder), defaultdict[str, dict[Tag, Json]](dict)
        for tag in ctags(language, folder):
            if group := group_of(tag, language):
                # ctags qualifies some names, gives Ruby's writers a `=`, and puts a space in C++'s operators.
                name = re.split(r"[.:]", tag["name"])[-1].strip("#`").replace("operator ", "operator")
                groups[group][tag["path"], name.removesuffix("=") if tag["kind"] == "accessor" else name] = tag
        shares = {group: len(tags.keys() & found) / len(tags) for group, tags in groups.items()}
        row([language, *(f"{shares[it]:.1%} of {len(groups[it]):,}" if it in shares else None for it in GROUPS)])
        is_met &= min(shares.values()) >= TARGET
        for tags in groups.values() if lists_missed else ():
            for tag in (tags[key] for key in sorted(tags.keys() - found)):
                print(f"{tag['path']}:{tag['line']}: {tag['kind']} {tag['name']} {tag.get('pattern')}")
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
