import * as vscode from "vscode";
import { ErrorCodes, ResponseError } from "vscode-languageclient/node";
import { load, openDocument } from "../documents";
import { pathOf } from "../editor";
import type { Hit, Search } from "../server/protocol";
import type { Server } from "../server/server";
import { count, escapeLinks, messageOf } from "../text";
import type { ReplaceDiffs } from "./diff";
import { type FileChange, identify, inspect, reread, verify } from "./file";
import { editsFor } from "./plan";
import { listSpellings, quote } from "./template";

/** Well below the number of documents that VS Code keeps open. */
const FILES_AT_ONCE = 8;

export interface Request {
  /** The search that gave the hits, with its replacement. */
  search: Search;
  hits: Hit[];
  /** The replacement as it was typed. */
  typed: string;
  /** The files with dismissed results, which must not be changed through a link either. */
  dismissedFiles?: string[];
  /** Otherwise it asks only if there is a caveat, or the matches may not be the expected text. */
  alwaysAsks: boolean;
  /** Why the hits may not be all the matches. */
  caveats?: string[];
  /** Saves the files that had no unsaved edits. */
  saves: boolean;
  /** Called with the hits that were changed, before the files are saved. */
  onReplaced?: (hits: Hit[]) => void;
}

/** What the side bar and Find in File share. */
export interface Replacing {
  replacer: Replacer;
  diffs: ReplaceDiffs;
}

/** Why each file is left alone, by its URI. */
type Refusals = Map<string, string>;

/** Replaces hits in one edit, which is one step to undo. Requests run one at a time, and report their own errors. */
export class Replacer {
  private queue = Promise.resolve();

  constructor(private readonly server: Server) {}

  replace(request: Request): Promise<void> {
    return (this.queue = this.queue
      .then(() => this.run(request))
      .catch((error: unknown) => void vscode.window.showErrorMessage(escapeLinks(messageOf(error)))));
  }

  private async run(request: Request): Promise<void> {
    const refusals: Refusals = new Map();
    const options = { location: vscode.ProgressLocation.Window, title: "Preparing to replace" };
    const planned = await vscode.window.withProgress(options, () => this.plan(request, refusals));
    if (planned.length > 0) {
      if (!(await confirm(request, planned, refusals))) return;
      await this.apply(request, planned, refusals);
    } else if (refusals.size === 0) {
      void vscode.window.showInformationMessage("Nothing to replace: no match differs from its replacement.");
    }
    if (refusals.size > 0) void vscode.window.showWarningMessage(escapeLinks(listRefusals(refusals).join(" ")));
  }

  private async plan({ search, hits, dismissedFiles = [] }: Request, refusals: Refusals): Promise<FileChange[]> {
    const byFile = new Map(hits.map(({ uri }): [string, Hit[]] => [uri, []]));
    for (const hit of hits) byFile.get(hit.uri)?.push(hit);
    const files = [...byFile].map(([uri, own]) => ({ uri, own }));
    const changes = await eachFile(files, refusals, async ({ uri, own }) => {
      const document = await load(this.server, uri);
      const edits = await editsFor(this.server, search, document, own);
      return edits.length > 0 ? inspect(document, document.getText(), edits) : undefined;
    });
    const dismissed = await Promise.all(dismissedFiles.map(async (uri) => ({ uri, identity: await identify(uri) })));
    const names = new Map<string, string>();
    return changes.filter(({ uri, disk }) => {
      const kept = dismissed.find((other) => other.uri !== uri && other.identity === disk?.identity);
      const first = kept?.uri ?? names.get(disk?.identity ?? uri);
      if (first) refusals.set(uri, `it is the same file as ${pathOf(first)}`);
      else names.set(disk?.identity ?? uri, uri);
      return !first;
    });
  }

  private async apply(request: Request, planned: FileChange[], refusals: Refusals): Promise<void> {
    const current = await eachFile(planned, refusals, (change) => reread(this.server, change).then(() => change));
    const changes = current.filter((change) => {
      try {
        verify(change);
      } catch (error) {
        refusals.set(change.uri, messageOf(error));
      }
      return !refusals.has(change.uri);
    });
    const edit = new vscode.WorkspaceEdit();
    for (const { uri, edits } of changes) {
      const own = edits.map(({ range, newText }) => vscode.TextEdit.replace(range, newText));
      edit.set(vscode.Uri.parse(uri), own);
    }
    if (!(await vscode.workspace.applyEdit(edit))) {
      throw new Error("Nothing was replaced: a file is read-only, or has just changed.");
    }
    request.onReplaced?.([...new Set(changes.flatMap(({ edits }) => edits.map(({ hit }) => hit)))]);
    if (request.saves) await save(changes.filter(({ disk }) => disk));
  }
}

/** A file that fails is left out. A request that the server refuses would fail for all, so that ends the work. */
async function eachFile<F extends { uri: string }, R>(
  files: F[],
  refusals: Refusals,
  task: (file: F) => Promise<R | undefined>,
): Promise<R[]> {
  const attempt = (file: F) =>
    task(file).catch((error: unknown) => {
      if (error instanceof ResponseError && error.code === ErrorCodes.InvalidParams) throw error;
      refusals.set(file.uri, messageOf(error));
      return undefined;
    });
  const results: (R | undefined)[] = [];
  for (let at = 0; at < files.length; at += FILES_AT_ONCE) {
    results.push(...(await Promise.all(files.slice(at, at + FILES_AT_ONCE).map(attempt))));
  }
  return results.filter((result) => result !== undefined);
}

async function confirm(request: Request, changes: FileChange[], refusals: Refusals): Promise<boolean> {
  const { search, hits, typed, alwaysAsks, caveats = [] } = request;
  const texts = changes.flatMap(({ edits }) => edits.map(({ oldText }) => oldText));
  const spellings = listSpellings(texts);
  // Once the last exact match is replaced, `closest` lists near matches in its place.
  const isUnchosen = search.syntax === "snippet" || (search.closest && hits.some(({ cost }) => cost > 0));
  if (!alwaysAsks && !isUnchosen && spellings.length === 1 && caveats.length === 0) return true;
  const what = `${count(texts.length, "match", "matches")} in ${count(changes.length, "file")}`;
  const question = `Replace ${what} with ${typed ? quote(typed) : "nothing"}?`;
  // The caveats come first, as a long list of spellings would push them out of view.
  const parts = [caveats, spellings, listRefusals(refusals)].map((lines) => lines.join("\n"));
  const detail = parts.filter(Boolean).join("\n\n");
  return (await vscode.window.showWarningMessage(question, { modal: true, detail }, "Replace")) !== undefined;
}

function listRefusals(refusals: Refusals): string[] {
  if (refusals.size === 0) return [];
  return [
    `${count(refusals.size, "file")} left alone:`,
    ...[...refusals].map(([uri, why]) => `${pathOf(uri)}: ${why}.`),
  ];
}

async function save(changes: FileChange[]): Promise<void> {
  const unsaved = await Promise.all(
    changes.map(async ({ uri }) => {
      const document = openDocument(uri);
      if (document?.isDirty) await document.save().then(undefined, () => false);
      return document?.isDirty ? [pathOf(uri)] : [];
    }),
  );
  const names = unsaved.flat().join(", ");
  if (names) void vscode.window.showWarningMessage(escapeLinks(`Replaced, but not saved: ${names}`));
}
