// Converts VS Code's globs to the `.gitignore` syntax that the server uses.
import * as path from "node:path";

export interface Root {
  name: string;
  path: string;
}

/** A glob that is relative to the folder `base`, or else to each workspace folder. */
export interface TypedGlob {
  pattern: string;
  base?: string;
}

/** A class, or any other single character. */
const TOKEN = /\[[!^]?\]?[^\]/]*\]|[^]/gu;

/** A key of `files.exclude` or `search.exclude`, which is relative to the workspace folder. */
export function fromSetting(key: string): string[] {
  const globs = expandBraces(key.replaceAll("\\", "/")).map((glob) => glob.replace(/^\.?\/|\/+$/g, ""));
  return globs.filter((glob) => glob.trim() !== "" && !hasReversedRange(glob)).map(anchor);
}

/**
 * The "files to include" input: comma-separated globs that match at any depth, unless they are paths. Among several
 * roots, `./` may be followed by the name of one.
 */
export function fromInput(input: string, roots: Root[], home: string): TypedGlob[] {
  return splitAtCommas(tokenize(input.replaceAll("\\", "/")))
    .map((tokens) => tokens.join("").trim())
    .filter((glob) => glob !== "")
    .flatMap(expandBraces)
    .flatMap((glob) =>
      resolve(
        glob.replace(/^~(?=\/|$)/, () => escape(home)),
        roots,
      ),
    );
}

/** What to type in "files to include" for a file or folder. */
export function toInput(file: string, roots: Root[]): string {
  const [root, rest] = locate(slashed(file), roots) ?? [];
  if (!root) return escape(file);
  if (roots.length === 1) return `./${escape(rest ?? "")}`;
  const isNameUnique = roots.filter(({ name }) => name === root.name).length === 1;
  return escape(isNameUnique ? `./${root.name}${rest && `/${rest}`}` : file);
}

/** The one file or folder that a glob names, if it has no wildcard. */
export function literalPath({ base, pattern }: TypedGlob): string | undefined {
  if (base === undefined || pattern === "**") return base;
  return tokenize(pattern).some(isWildcard) ? undefined : path.join(base, unescape(pattern));
}

function resolve(glob: string, roots: Root[]): TypedGlob[] {
  const [first] = roots;
  if (/^\.(\/|$)/.test(glob)) {
    const rest = glob.slice(2);
    if (first && roots.length === 1) return [below(first.path, rest)];
    const named = roots.flatMap((root) => {
      const inside = after(rest, escape(root.name)) ?? after(rest, root.name);
      return inside === undefined ? [] : [below(root.path, inside)];
    });
    return named.length > 0 ? named : [{ pattern: rest ? anchor(rest) : "**" }];
  }
  if (/^\.\.(\/|$)/.test(glob) && first) return [absolute(path.posix.join(escape(first.path), glob), roots)];
  if (path.isAbsolute(glob)) {
    const found = absolute(glob, roots);
    // `/src` may also mean the folder at the top of a root, as in `.gitignore`.
    return roots.some((root) => root.path === found.base) ? [found] : [found, { pattern: glob }];
  }
  if (glob.startsWith("**/")) return [{ pattern: glob }];
  return [{ pattern: glob.startsWith(".") ? `**/*${glob}` : `**/${glob}` }];
}

function absolute(glob: string, roots: Root[]): TypedGlob {
  const [root, rest] = locate(glob, roots, escape) ?? locate(glob, roots) ?? [];
  if (root) return below(root.path, rest ?? "");
  const names = glob.split("/");
  const wild = names.findIndex((name) => tokenize(name).some(isWildcard));
  const rests = wild < 0 ? [] : names.splice(wild);
  return below(unescape(names.join("/")) || "/", rests.join("/"));
}

function below(base: string, rest: string): TypedGlob {
  return { base, pattern: rest ? anchor(rest) : "**" };
}

/** The innermost root that holds a path, and the rest of the path. */
function locate(file: string, roots: Root[], spell = slashed): [Root, string] | undefined {
  const drive = (text: string) => text.replace(/^[A-Z]:/, (letter) => letter.toLowerCase());
  for (const root of roots.toSorted((a, b) => b.path.length - a.path.length)) {
    const rest = after(drive(file), drive(spell(root.path)));
    if (rest !== undefined) return [root, rest];
  }
  return undefined;
}

function after(file: string, folder: string): string | undefined {
  return `${file}/`.startsWith(`${folder}/`) ? file.slice(folder.length + 1) : undefined;
}

function anchor(glob: string): string {
  return glob.startsWith("**/") ? glob : `/${glob}`;
}

function slashed(file: string): string {
  return file.replaceAll(path.sep, "/");
}

function escape(file: string): string {
  return slashed(file).replace(/[*?[{},]/g, "[$&]");
}

function unescape(glob: string): string {
  return glob.replace(/\[(.)\]/g, "$1");
}

function tokenize(glob: string): string[] {
  return glob.match(TOKEN) ?? [];
}

function isWildcard(token: string): boolean {
  return token === "*" || token === "?" || (token.startsWith("[") && token.length > 3);
}

/** A class such as `[z-a]` matches nothing, and the server would refuse it. */
function hasReversedRange(glob: string): boolean {
  const ranges = tokenize(glob).flatMap((token) => [...token.slice(1, -1).matchAll(/(.)-(?=(.))/gu)]);
  return ranges.some(([, from = "", to = ""]) => from > to);
}

/** The index of the brace that closes the one at `open`, or -1. */
function closingBrace(tokens: string[], open: number): number {
  let depth = 0;
  return tokens.findIndex((token, at) => at >= open && (depth += Number(token === "{") - Number(token === "}")) === 0);
}

function splitAtCommas(tokens: string[]): string[][] {
  const parts = [];
  let start = 0;
  for (let at = 0; at < tokens.length; at++) {
    if (tokens[at] === "{") at = Math.max(closingBrace(tokens, at), at);
    if (tokens[at] !== ",") continue;
    parts.push(tokens.slice(start, at));
    start = at + 1;
  }
  return [...parts, tokens.slice(start)];
}

/** A brace or a bracket without its partner stands for itself. */
function expandBraces(glob: string): string[] {
  const tokens = tokenize(glob);
  const open = tokens.findIndex((token, at) => token === "{" && closingBrace(tokens, at) >= 0);
  if (open < 0) return [tokens.map((token) => (/^[[{}]$/.test(token) ? `[${token}]` : token)).join("")];
  const close = closingBrace(tokens, open);
  return splitAtCommas(tokens.slice(open + 1, close)).flatMap((choice) =>
    expandBraces([...tokens.slice(0, open), ...choice, ...tokens.slice(close + 1)].join("")),
  );
}
