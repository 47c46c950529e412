// The "file types" input: names such as `py`, separated by commas or spaces. `!` before one skips that type.
import * as vscode from "vscode";
import type { Server } from "../server/server";

export async function typesOf(server: Server, input: string): Promise<{ types: string[]; excludeTypes: string[] }> {
  const [types, excludeTypes]: [string[], string[]] = [[], []];
  for (const word of words(input)) {
    const [name, known] = [word.replace(/^!/, "").toLowerCase(), await server.fileTypes()];
    if (name === "") continue;
    if (!known.has(name)) {
      const glob = name.replace(/^\*?\.?/, "*.");
      const wider = [...known].find(([, globs]) => globs.includes(glob))?.[0];
      const hint = wider ? `"${wider}" includes ${glob}.` : 'The button beside "file types" lists them.';
      throw new Error(`"${name}" is not a file type. ${hint}`);
    }
    (word.startsWith("!") ? excludeTypes : types).push(name);
  }
  return { types, excludeTypes };
}

/** The new input, or `undefined` if the user cancels. */
export async function chooseTypes(server: Server, input: string): Promise<string | undefined> {
  const current = words(input);
  const items = [...(await server.fileTypes())].map(([label, globs]) => ({
    label,
    description: globs.join(" "),
    picked: current.includes(label),
  }));
  const options = { title: "File Types", canPickMany: true, matchOnDescription: true } as const;
  const chosen = await vscode.window.showQuickPick(items, options);
  return chosen && [...chosen.map(({ label }) => label), ...current.filter((word) => word.startsWith("!"))].join(", ");
}

function words(input: string): string[] {
  return input.match(/[^\s,]+/g) ?? [];
}
