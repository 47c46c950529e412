// Opens files in the encoding that the server read them in. In any other, a result's columns would not fit.
import * as vscode from "vscode";
import { type Place, toRange } from "./editor";
import type { Server } from "./server/server";
import { escapeLinks, messageOf } from "./text";

/** VS Code's other names are the standard's in lower case, without punctuation. */
const ENCODING_NAMES: Record<string, string> = {
  Big5: "big5hkscs",
  IBM866: "cp866",
  "ISO-8859-8-I": "iso88598",
  macintosh: "macroman",
};

let latestOpening: Place | undefined;

/** `known` is the encoding that the file had when it was last open. */
export async function load(server: Server, uri: string, known?: string): Promise<vscode.TextDocument> {
  const encoding = known && !isOpen(uri) ? known : await encodingFor(server, uri);
  return vscode.workspace.openTextDocument(vscode.Uri.parse(uri), { encoding });
}

export async function open(server: Server, place: Place, options: vscode.TextDocumentShowOptions): Promise<void> {
  const uri = vscode.Uri.parse(place.uri);
  latestOpening = place;
  try {
    const encoding = await encodingFor(server, place.uri);
    if (encoding) await vscode.workspace.openTextDocument(uri, { encoding });
    if (options.preview && latestOpening !== place) return;
    const selection = place.range && toRange(place.range);
    await vscode.commands.executeCommand("vscode.open", uri, { ...options, selection });
  } catch (error) {
    void vscode.window.showErrorMessage(escapeLinks(messageOf(error)));
  }
}

/** `undefined` leaves it to VS Code: for UTF-8, an open document, or if the user has configured an encoding. */
async function encodingFor(server: Server, uri: string): Promise<string | undefined> {
  const parsed = vscode.Uri.parse(uri);
  if (parsed.scheme !== "file" || isOpen(uri)) return undefined;
  const name = (await server.request("nearmiss/file", { uri }).catch(() => undefined))?.encoding;
  if (!name || /^UTF-(8|32)/.test(name) || !(await isReadAsUtf8(parsed)) || isOpen(uri)) return undefined;
  return ENCODING_NAMES[name] ?? name.toLowerCase().replace(/[-_]/g, "");
}

export function openDocument(uri: string): vscode.TextDocument | undefined {
  const normalized = vscode.Uri.parse(uri).toString();
  return vscode.workspace.textDocuments.find((document) => document.uri.toString() === normalized);
}

function isOpen(uri: string): boolean {
  return openDocument(uri) !== undefined;
}

/** `files.encoding` can be set for a language, and only VS Code knows a file's language before it is open. */
async function isReadAsUtf8(uri: vscode.Uri): Promise<boolean> {
  const sample = "Größe 日本語";
  return (await vscode.workspace.decode(new TextEncoder().encode(sample), { uri })) === sample;
}
