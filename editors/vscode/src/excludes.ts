import { Minimatch } from "minimatch";
import { existsSync } from "node:fs";
import * as path from "node:path";
import * as vscode from "vscode";
import { fromSetting } from "./globs";

interface Rule {
  glob: string;
  /** The `when` clause: a sibling file that must exist. `$(basename)` is the file's name without its extension. */
  sibling?: string;
}

/**
 * `files.exclude` and `search.exclude`. The server takes one list of globs for all folders. A rule that applies
 * to only some folders, or that depends on a sibling file, is applied to the results here.
 */
export class Excludes {
  readonly shared: string[];
  private readonly local = new Map<string, (Rule & { matcher: Minimatch })[]>();

  constructor() {
    const folders = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => ({ uri, rules: rulesOf(uri) }));
    const isShared = ({ glob, sibling }: Rule) =>
      !sibling && folders.every(({ rules }) => rules.some((rule) => rule.glob === glob && !rule.sibling));

    this.shared = (folders[0]?.rules ?? []).filter(isShared).map((rule) => rule.glob);
    for (const { uri, rules } of folders) {
      const own = rules.filter((rule) => !isShared(rule));
      const compiled = own.map((rule) => ({
        ...rule,
        matcher: new Minimatch(`${rule.glob}{,/**}`, { dot: true, noext: true }),
      }));
      if (own.length > 0) this.local.set(uri.toString(), compiled);
    }
  }

  matches(uri: string): boolean {
    if (this.local.size === 0) return false;
    const file = vscode.Uri.parse(uri);
    const folder = vscode.workspace.getWorkspaceFolder(file)?.uri;
    if (!folder) return false;

    const below = `/${path.posix.relative(folder.path, file.path)}`;
    const { dir, name } = path.parse(file.fsPath);
    const exists = (sibling: string) => existsSync(path.join(dir, sibling.split("$(basename)").join(name)));
    const rules = this.local.get(folder.toString()) ?? [];
    return rules.some(({ matcher, sibling }) => matcher.match(below) && (!sibling || exists(sibling)));
  }
}

function rulesOf(folder: vscode.Uri): Rule[] {
  type Table = Record<string, boolean | { when?: string } | null>;
  const table = (section: string) => vscode.workspace.getConfiguration(section, folder).get<Table>("exclude");
  return Object.entries({ ...table("files"), ...table("search") }).flatMap(([key, value]) =>
    value ? fromSetting(key).map((glob) => ({ glob, sibling: value === true ? undefined : value.when })) : [],
  );
}
