// Converts VS Code's globs to the `.gitignore` syntax that the server uses.
import { braceExpand } from "minimatch";

/** A key of `files.exclude` or `search.exclude`, which is relative to the workspace folder. */
export function fromSetting(glob: string): string[] {
  return braceExpand(glob).map((plain) => anchor(plain.replace(/\/+$/, "")));
}

/** The "files to include" input: comma-separated globs that match at any depth unless they start with `./`. */
export function fromInput(input: string): string[] {
  const globs = input.match(/(?:\{[^}]*\}|\[[^\]]*\]|[^,])+/g) ?? [];
  return globs
    .map((glob) => glob.trim().replaceAll("\\", "/"))
    .filter((glob) => glob !== "")
    .flatMap((glob) => braceExpand(glob))
    .map((glob) => {
      if (glob === "." || glob === "./") return "**";
      if (/^(\.?\/|\*\*\/)/.test(glob)) return anchor(glob);
      return glob.startsWith(".") ? `**/*${glob}` : `**/${glob}`;
    });
}

function anchor(glob: string): string {
  return glob.startsWith("**/") ? glob : `/${glob.replace(/^\.?\//, "")}`;
}
