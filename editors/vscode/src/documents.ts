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

export async function load(server: Server, uri: string): Promise<vscode.TextDocument> {
  return vscode.workspace.openTextDocument(vscode.Uri.parse(uri), { encoding: await encodingFor(server, uri) });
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
  const isOpen = () => vscode.workspace.textDocuments.some((document) => document.uri.toString() === parsed.toString());
  const configured = vscode.workspace.getConfiguration("files", parsed).get("encoding", "utf8");
  if (parsed.scheme !== "file" || isOpen() || !configured.startsWith("utf8")) return undefined;
  const name = (await server.request("nearmiss/file", { uri }).catch(() => undefined))?.encoding;
  if (!name || /^UTF-(8|32)/.test(name) || isOpen()) return undefined;
  return ENCODING_NAMES[name] ?? name.toLowerCase().replace(/[-_]/g, "");
}
