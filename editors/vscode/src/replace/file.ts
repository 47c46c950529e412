// Checks that VS Code can save a file with nothing but its matches changed, and that the file stays as it was read.
import { Minimatch } from "minimatch";
import { createHash } from "node:crypto";
import * as fs from "node:fs/promises";
import * as vscode from "vscode";
import { load, openDocument } from "../documents";
import { fromSetting } from "../globs";
import type { Server } from "../server/server";
import { CHANGED, type Edit } from "./plan";

const READ_ONLY = "it is read-only";

export interface FileChange {
  uri: string;
  edits: Edit[];
  textHash: string;
  encoding: string;
  /** `undefined` for a document that is unsaved or is no file. */
  disk?: { identity: string; hash: string; hasDefaultEncoding: boolean };
}

/** It throws if the edits cannot be saved exactly. `text` is what they were made for. */
export async function inspect(document: vscode.TextDocument, text: string, edits: Edit[]): Promise<FileChange> {
  const { uri, encoding } = document;
  const change = { uri: uri.toString(), edits, textHash: hash(text), encoding };
  const encode = (content: string) => vscode.workspace.encode(content, { encoding });
  const added = `${[...new Set(edits.map(({ newText }) => newText))].join(" ")} `;
  // VS Code would drop a first character that looks like a byte-order mark.
  if ((await vscode.workspace.decode(await encode(` ${added}`), { encoding })) !== ` ${added}`) {
    throw new Error(`its encoding (${encoding}) cannot hold the replacement`);
  }
  if (isListedIn("readonlyInclude", uri) && !isListedIn("readonlyExclude", uri)) throw new Error(READ_ONLY);
  if (uri.scheme !== "file" || document.isDirty) return change;

  const [bytes, { mode }] = await Promise.all([fs.readFile(uri.fsPath), fs.stat(uri.fsPath)]);
  if ((mode & 0o222) === 0) throw new Error(READ_ONLY);
  if (!bytes.equals(await encode(text))) {
    throw new Error("saving it would change other bytes: it has mixed line ends or invalid bytes, or changed on disk");
  }
  const hasDefaultEncoding =
    (await vscode.workspace.decode(bytes, { uri })) === text &&
    (encoding.startsWith("utf") ||
      Buffer.from(await vscode.workspace.encode(added, { uri })).equals(await encode(added)));
  return { ...change, disk: { identity: await identify(change.uri), hash: hash(bytes), hasDefaultEncoding } };
}

/** The same for all links to one file. */
export async function identify(uri: string): Promise<string> {
  const stats = await fs.stat(vscode.Uri.parse(uri).fsPath, { bigint: true }).catch(() => undefined);
  return stats?.ino ? `${stats.dev}:${stats.ino}` : uri;
}

/** VS Code applies an edit to a file that these settings make read-only, and then does not save it. */
function isListedIn(key: "readonlyInclude" | "readonlyExclude", uri: vscode.Uri): boolean {
  const table = vscode.workspace.getConfiguration("files", uri).get<Record<string, unknown>>(key, {});
  const paths = [uri.path, `/${vscode.workspace.asRelativePath(uri, false)}`];
  return Object.entries(table)
    .flatMap(([glob, isOn]) => (isOn ? fromSetting(glob) : []))
    .map((glob) => new Minimatch(glob, { dot: true, noext: true }))
    .some((matcher) => paths.some((path) => matcher.match(path)));
}

/** VS Code keeps only about 50 documents without a tab open, and an edit would reopen one in the default encoding. */
export async function reread(server: Server, { uri, encoding, disk }: FileChange): Promise<void> {
  if (!disk) return;
  if (hash(await fs.readFile(vscode.Uri.parse(uri).fsPath)) !== disk.hash) throw new Error(CHANGED);
  if (!disk.hasDefaultEncoding) await load(server, uri, encoding);
}

/** The last check. It does not wait, so the edit that follows is for the versions that it saw. */
export function verify({ uri, textHash, encoding, disk }: FileChange): void {
  const document = openDocument(uri);
  if (document) {
    if (hash(document.getText()) !== textHash || document.encoding !== encoding) throw new Error(CHANGED);
  } else if (!disk) {
    throw new Error(CHANGED);
  } else if (!disk.hasDefaultEncoding) {
    throw new Error(`VS Code cannot keep so many files open in ${encoding}; replace again for the rest`);
  }
}

function hash(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}
