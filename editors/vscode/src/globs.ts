// VS Code's globs, put into the server's syntax, which is that of `.gitignore`.
import { braceExpand } from "minimatch";

/** A key of `files.exclude` or `search.exclude`, which starts at the folder's root. */
export function fromSetting(glob: string): string[] {
  return braceExpand(glob).map((plain) => anchor(plain.replace(/\/+$/, "")));
}

/** What is typed under "files to include": a list with commas, of globs that match at any depth unless led by `./`. */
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
