import type { Result } from "../view/messages";

/** A file's heading, or one of its results. A key stays the same when the search is run again. */
export type Row = { key: string; uri: string; position: number; siblings: number } & (
  { kind: "file"; first: Result; count: number; isCollapsed: boolean } | { kind: "result"; result: Result }
);

function byCostThenLine(a: Result, b: Result): number {
  return a.cost - b.cost || a.range.start.line - b.range.start.line;
}

/** Results grouped by file. They arrive best first, so files are ordered by their best result. */
export class Results {
  private readonly files = new Map<string, [Result, ...Result[]]>();
  private readonly collapsed = new Set<string>();
  total = 0;

  get fileCount(): number {
    return this.files.size;
  }

  add(results: Result[], mode: "replace" | "append" | "update"): void {
    if (mode === "replace") this.collapsed.clear();
    if (mode !== "append") {
      this.files.clear();
      this.total = 0;
    }
    for (const result of results) {
      const file = this.files.get(result.uri);
      if (file) file.push(result);
      else this.files.set(result.uri, [result]);
    }
    this.total += results.length;
  }

  collapse(uri: string, isCollapsed: boolean): void {
    if (isCollapsed) this.collapsed.add(uri);
    else this.collapsed.delete(uri);
  }

  /** Collapses every file, or expands them if all are collapsed. */
  toggleAll(): void {
    const uris = [...this.files.keys()];
    const anyIsOpen = uris.some((uri) => !this.collapsed.has(uri));
    for (const uri of uris) this.collapse(uri, anyIsOpen);
  }

  rows(): Row[] {
    const rows: Row[] = [];
    for (const [index, [uri, results]] of [...this.files].entries()) {
      const isCollapsed = this.collapsed.has(uri);
      const place = { uri, position: index + 1, siblings: this.files.size };
      rows.push({ kind: "file", key: uri, ...place, first: results[0], count: results.length, isCollapsed });
      if (isCollapsed) continue;
      for (const [at, result] of results.toSorted(byCostThenLine).entries()) {
        const key = `${uri} ${result.range.start.line}`;
        rows.push({ kind: "result", key, uri, position: at + 1, siblings: results.length, result });
      }
    }
    return rows;
  }
}
