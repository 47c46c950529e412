// Turns the hits that the user saw in a file into edits of the editor's own reading of that file.
import * as vscode from "vscode";
import { toRange } from "../editor";
import { type Hit, type Range, type Search, SPAN_LIMIT, type TextEdit } from "../server/protocol";
import type { Server } from "../server/server";

export const CHANGED = "it has changed since it was searched, or VS Code reads it differently";

export interface Edit {
  hit: Hit;
  range: vscode.Range;
  oldText: string;
  newText: string;
}

/** In text order. It throws unless each hit is still there, with the same text and the same replacements. */
export async function editsFor(
  server: Server,
  search: Search,
  document: vscode.TextDocument,
  hits: Hit[],
): Promise<Edit[]> {
  const { version } = document;
  const files = { include: undefined, exclude: undefined, types: undefined, excludeTypes: undefined };
  // The hits say which matches are meant. This file's closest ones may be others.
  const inFile = { ...search, ...files, closest: false, scope: { uri: document.uri.toString() } };
  const isCut = (hit: Hit) => hit.spans.length >= SPAN_LIMIT;
  const [{ edit }, counted] = await Promise.all([
    server.request("nearmiss/replace", inFile),
    search.closest && hits.some(isCut) ? server.request("nearmiss/spellings", { ...inFile, limit: 0 }) : undefined,
  ]);
  const [change] = edit.documentChanges;
  if (change?.textDocument.version !== version || document.version !== version) throw new Error(CHANGED);

  const byRange = new Map(change.edits.map((one) => [keyOf(one.range), one]));
  const costs = counted && new Map(counted.spellings.map(({ text, cost }) => [text, cost]));
  const edits = hits.flatMap((hit) => {
    const toEdit = ({ range, newText }: TextEdit): Edit => {
      return { hit, range: toRange(range), oldText: document.getText(toRange(range)), newText };
    };
    if (!hasText(document, hit)) throw new Error(CHANGED);
    const listed = hit.spans.map(({ range, replacement }) => {
      const found = byRange.get(keyOf(range));
      if (!found || replacement === undefined || withLf(found.newText) !== withLf(replacement))
        throw new Error(CHANGED);
      return toEdit(found);
    });
    if (!isCut(hit)) return listed;
    const record = toRange(hit.range);
    const all = change.edits.filter(({ range }) => record.contains(toRange(range).start)).map(toEdit);
    return costs ? all.filter(({ oldText }) => (costs.get(oldText) ?? Infinity) <= hit.cost) : all;
  });
  return edits
    .filter(({ oldText, newText }) => oldText !== newText)
    .sort((a, b) => a.range.start.compareTo(b.range.start));
}

/** The document's text once the edits are made. */
export function edited(document: vscode.TextDocument, edits: Edit[]): string {
  const text = document.getText();
  let done = 0;
  const parts = edits.map(({ range, newText }) => {
    const kept = text.slice(done, document.offsetAt(range.start));
    done = document.offsetAt(range.end);
    return kept + newText;
  });
  return parts.join("") + text.slice(done);
}

/** The preview of a long line is only a part of it. */
function hasText(document: vscode.TextDocument, hit: Hit): boolean {
  const range = toRange(hit.range);
  if (range.end.line >= document.lineCount || !document.lineAt(range.end.line).range.end.isEqual(range.end))
    return false;
  return withLf(document.getText(range)).includes(withLf(hit.preview.text));
}

function withLf(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

function keyOf({ start, end }: Range): string {
  return `${start.line}:${start.character}-${end.line}:${end.character}`;
}
