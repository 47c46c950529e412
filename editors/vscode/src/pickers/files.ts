import * as vscode from "vscode";
import { nameOf } from "../editor";
import type { Vicinity } from "../server/protocol";
import type { Server } from "../server/server";
import { type Item, notice, Picker, PICKER_LIMIT } from "./picker";

export async function goToFile(server: Server, vicinity: Vicinity): Promise<void> {
  await new Picker({
    title: "Go to File",
    placeholder: "Search files by name or path (append :line to go to a line)",
    previews: false,
    async find(value, show, token) {
      const [, query = value, line] = /^(.*):(\d{0,9})$/.exec(value) ?? [];
      const start = { line: Math.max(Number(line) - 1, 0), character: 0 };
      const range = line ? { start, end: start } : undefined;
      const { paths } = await server.request("nearmiss/paths", { query, ...vicinity, limit: PICKER_LIMIT }, token);
      const items = paths
        .filter(({ uri }) => server.isIncluded(uri))
        .map(({ uri }): Item => {
          const { name, folder } = nameOf(uri);
          const icon = { iconPath: vscode.ThemeIcon.File, resourceUri: vscode.Uri.parse(uri) };
          return { label: name, description: folder, ...icon, place: { uri, range } };
        });
      show(items.length > 0 || query === "" ? items : [notice("No matching files")]);
    },
  }).run();
}
