import * as fs from "node:fs";
import * as path from "node:path";

export const HOSTILE_NAME = "<img src=x onerror=alert(1)> $(pwd) **b**.txt";
export const HOSTILE_LINE = "hostile <script>x()</script> $(pwd) \\$(zap) [a](b)";

const FILES = {
  "app/src/net.c": ["#include <stdio.h>", "", "/* 😀 */ int receiveMessage(int socket) {", "    return socket;", "}"],
  "app/src/receiveMessage.txt": ["nothing here"],
  "app/notes.txt": ["we recieve mail"],
  "app/poem.txt": ["the kingfisher dives", "a kingfsher waits", "no bird", "one more kingfisher"],
  "app/long.txt": Array.from({ length: 300 }, (_, line) => `plentiful ${line + 1}`),
  [`app/${HOSTILE_NAME}`]: [HOSTILE_LINE],
  "app/huge.log": ["x".repeat(2 ** 20)],

  "app/about.txt": ["see the permissions"],
  "app/src/web.py": ["# a session ends", "def session(): pass", "# one more session"],
  "app/urls.txt": ["route and routing", "routing only", "last route"],
  "app/east/twin.py": ["def heron(): pass"],
  "app/north/twin.py": ["def heron(): pass"],
  "app/west/twin.py": ["def heron(): pass"],
  "app/west/nest.py": ["pass"],

  // Of these, the settings below leave only the last three.
  "app/hidden/a.txt": ["concealed"],
  "app/node_modules/b.txt": ["concealed"],
  "app/made.out": ["concealed"],
  "lib/private.txt": ["concealed", "cormorant"],
  "app/made.in": ["concealed"],
  "app/private.txt": ["concealed"],
  "app/src/hidden/lone.out": ["concealed"],

  "lib/.vscode/settings.json": ['{"search.exclude": {"private.txt": true, "gen": true}}'],
  "lib/birds.txt": ["cormorent"],
  "lib/queue.txt": ["to receive is to wait"],
};

export function writeFiles(root: string, files: Record<string, string | Buffer>): void {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(`${root}/${name}`), { recursive: true });
    fs.writeFileSync(`${root}/${name}`, content);
  }
}

/** Writes a two-root workspace whose settings name their own server executable, which creates `marker` when run. */
export function writeWorkspace(root: string): { workspace: string; marker: string } {
  const [workspace, marker, script] = [`${root}/test.code-workspace`, `${root}/marker`, `${root}/own-server`];
  for (const [name, lines] of Object.entries(FILES)) writeFiles(root, { [name]: `${lines.join("\n")}\n` });
  fs.writeFileSync(script, `#!/bin/sh\ntouch "${marker}"\nexec "${path.resolve("dist/nearmiss")}" "$@"\n`, {
    mode: 0o755,
  });
  const own = {
    "nearmiss.serverPath": script,
    "files.exclude": { hidden: true, "**/*.out": { when: "$(basename).in" } },
  };
  fs.writeFileSync(workspace, JSON.stringify({ folders: [{ path: "app" }, { path: "lib" }], settings: own }));
  return { workspace, marker };
}
