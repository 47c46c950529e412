import { type Hit, target } from "./server/protocol";

/** A file's results, or the one whose match starts on `line`. */
export interface Target {
  uri: string;
  line?: number;
}

export function isTarget(hit: Hit, { uri, line }: Target): boolean {
  return hit.uri === uri && (line === undefined || target(hit).start.line === line);
}

/** The results that the user has removed from the list. They stay removed when an edit moves their lines. */
export class Dismissed {
  /** The URIs of whole files, and the keys of lines. */
  private readonly keys = new Set<string>();

  add(dismissed: Target, hits: Hit[]): void {
    if (dismissed.line === undefined) this.keys.add(dismissed.uri);
    else for (const [hit, key] of keysOf(hits)) if (isTarget(hit, dismissed)) this.keys.add(key);
  }

  /** The hits without those that were replaced. A dismissed line stays dismissed when an equal line before it goes. */
  withoutReplaced(hits: Hit[], replaced: Hit[]): Hit[] {
    const place = ({ uri, range, preview }: Hit) => `${uri} ${range.start.line} ${preview.text}`;
    const gone = new Set(replaced.map(place));
    const rest = hits.filter((hit) => !gone.has(place(hit)));
    const dismissed = new Set([...keysOf(hits)].filter(([, key]) => this.keys.delete(key)).map(([hit]) => hit));
    for (const [hit, key] of keysOf(rest)) if (dismissed.has(hit)) this.keys.add(key);
    return rest;
  }

  clear(): void {
    this.keys.clear();
  }

  remaining(hits: Hit[]): Hit[] {
    if (this.keys.size === 0) return hits;
    const keys = keysOf(hits);
    return hits.filter((hit) => !this.keys.has(hit.uri) && !this.keys.has(keys.get(hit) ?? ""));
  }
}

/** A line is known by its file, its text, and how many lines with that text come before it. */
function keysOf(hits: Hit[]): Map<Hit, string> {
  const seen = new Map<string, number>();
  const inOrder = hits.toSorted((a, b) => a.range.start.line - b.range.start.line);
  return new Map(
    inOrder.map((hit) => {
      const text = `${hit.uri} ${hit.preview.text}`;
      const before = seen.get(text) ?? 0;
      seen.set(text, before + 1);
      return [hit, `${before} ${text}`];
    }),
  );
}
