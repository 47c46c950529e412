// Turns the side bar's filters into the fields of a search.
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { load } from "../documents";
import { fromInput, literalPath, type Root, type TypedGlob } from "../globs";
import type { FileSelection, Glob } from "../server/protocol";
import type { Server } from "../server/server";
import { typesOf } from "./file-types";
import type { Form } from "./messages";

export function roots(): Root[] {
  return (vscode.workspace.workspaceFolders ?? []).map(({ name, uri }) => ({ name, path: uri.fsPath }));
}

export async function selectFiles(server: Server, form: Form): Promise<FileSelection> {
  const [include, exclude] = [fromInput(form.include, roots(), homedir()), fromInput(form.exclude, roots(), homedir())];
  const types = await typesOf(server, form.types);
  const selection = { include: include.map(toGlob), exclude: exclude.map(toGlob), ...types };
  if (form.openOnly) return { ...selection, scope: { open: await loadTabs(server) } };
  if (form.ignored) return { ...selection, scope: "all" };
  // As a scope, a path is searched even if it is ignored, and reported if it cannot be.
  const named = onlyPath(include);
  return named ? { ...selection, include: [], scope: { uri: vscode.Uri.file(named).toString() } } : selection;
}

/** The one file or folder that the globs name, unless it is above the roots or may also mean a path within a root. */
function onlyPath([first, ...others]: TypedGlob[]): string | undefined {
  const named = first && literalPath(first);
  if (!named || !existsSync(named)) return undefined;
  if (others.length === 0)
    return roots().some((root) => root.path === first.base) || !holdsRoot(named) ? named : undefined;
  // A path outside the roots comes with a second reading, which starts at each root.
  const isAlone = others.length === 1 && others[0]?.base === undefined && others[0]?.pattern === named;
  const isAlsoInRoot = roots().some((root) => existsSync(path.join(root.path, named)));
  return isAlone && !isAlsoInRoot && !holdsRoot(named) ? named : undefined;
}

function holdsRoot(folder: string): boolean {
  return roots().some((root) => root.path.startsWith(path.join(folder, path.sep)));
}

function toGlob({ base, pattern }: TypedGlob): Glob {
  return base === undefined ? pattern : { baseUri: vscode.Uri.file(base).toString(), pattern };
}

/** The URIs of all tabs. A tab that was restored with the window has no document until it is loaded. */
async function loadTabs(server: Server): Promise<string[]> {
  const inputs = vscode.window.tabGroups.all.flatMap((group) => group.tabs.map((tab) => tab.input));
  const texts = inputs.flatMap((input) => {
    if (input instanceof vscode.TabInputTextDiff) return [input.modified.toString()];
    return input instanceof vscode.TabInputText ? [input.uri.toString()] : [];
  });
  // A file that is gone or binary has no text to search.
  await Promise.allSettled(texts.map((uri) => load(server, uri)));
  const notebooks = inputs.flatMap((input) => (input instanceof vscode.TabInputNotebook ? [input.uri.toString()] : []));
  return [...texts, ...notebooks];
}
