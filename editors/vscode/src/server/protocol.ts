// The subset of the server's protocol that this client uses. See docs/protocol.md.
import type { Location, Range, SymbolKind, TextEdit } from "vscode-languageclient";

export type { Range, TextEdit };

/** A hit lists at most this many of its matches. */
export const SPAN_LIMIT = 1000;

/** The start and end of a substring, in UTF-16 code units. */
export type Highlight = [number, number];
export type Budget = number | "auto" | `${number}%`;
export type Case = "smart" | "insensitive" | "sensitive";

/** Where the user works. It breaks ties in a ranking. */
export interface Vicinity {
  near?: string;
  /** Most used first. */
  recent?: string[];
}

export interface Query extends Vicinity {
  pattern: string;
  syntax: "literal" | "regex" | "snippet";
  multiline?: boolean;
  edits?: boolean;
  maxCost: Budget;
  case: Case;
  word: boolean;
  weights: string | null;
  closest?: boolean;
  tight?: boolean;
  order?: "relevance";
  spellings?: string[];
  /** A template. */
  replacement?: string;
  preserveCase?: boolean;
  keepExact?: boolean;
}

export type Glob = string | { baseUri: string; pattern: string };

export interface FileSelection {
  include?: Glob[];
  exclude?: Glob[];
  types?: string[];
  excludeTypes?: string[];
  scope?: "all" | { uri: string } | { open: string[] };
}

export interface Search extends Query, FileSelection {}

export interface SearchParams extends Search {
  minCost?: number;
  limit: number;
}

export interface Span {
  range: Range;
  cost: number;
  /** Where the text differs from the pattern. An empty range is a missing character. */
  edits?: { range: Range }[];
  replacement?: string;
}

export interface Preview {
  text: string;
  highlights: Highlight[];
  /** The cost of each highlight, if the query has `closest`. */
  costs?: number[];
  /** The spans' edits within `text`. */
  edits?: Highlight[];
  /** The index of the first highlight's span. */
  firstSpan?: number;
}

export interface Hit {
  uri: string;
  cost: number;
  range: Range;
  spans: Span[];
  preview: Preview;
}

export interface Skipped {
  uri: string;
  reason: string;
}

export interface SearchSummary {
  maxCost: number;
  truncated: boolean;
  skipped: Skipped[];
}

export interface Spelling {
  text: string;
  cost: number;
  /** The number of spans. */
  count: number;
  /** The most common whole word around them. */
  example: string;
}

export interface Spellings {
  spellings: Spelling[];
  truncated: boolean;
}

export interface DocumentEdit {
  /** `version` is `null` if the server read the file from disk. */
  textDocument: { uri: string; version: number | null };
  edits: TextEdit[];
}

export interface WatchResult {
  id: number;
  hits: Hit[];
}

export interface ChangedHits extends WatchResult {
  version: number;
}

export interface RankedSymbol {
  name: string;
  kind: SymbolKind;
  containerName?: string;
  location: Location;
  highlights: Highlight[];
}

export interface NameQuery extends Vicinity {
  query: string;
  /** The only document to list symbols of. */
  uri?: string;
}

export interface RankedPath {
  uri: string;
  label: string;
  highlights: Highlight[];
}

export interface Symbols {
  symbols: RankedSymbol[];
  complete: boolean;
  skipped?: Skipped[];
}

export interface Status {
  ready: boolean;
  files: number;
  bytes: number;
}

export interface ServerSettings {
  memoryBudget: number | null;
  cache: boolean;
  maxFileSize: number | null;
  encoding: string;
  exclude: string[];
  noIgnore: boolean;
  noIgnoreParent: boolean;
  noIgnoreGlobal: boolean;
  noRequireGit: boolean;
  followSymlinks: boolean;
}

/** Each request's params and result. */
export interface Requests {
  "nearmiss/search": [SearchParams & { partialResultToken: string }, SearchSummary];
  "nearmiss/spellings": [Search & { limit?: number }, Spellings];
  "nearmiss/replace": [Search, { edit: { documentChanges: DocumentEdit[] } }];
  "nearmiss/watch": [Query & { uri: string; limit: number }, WatchResult];
  "nearmiss/unwatch": [{ id: number }, null];
  "nearmiss/symbols": [NameQuery & { limit: number }, Symbols];
  "nearmiss/paths": [NameQuery & { limit: number }, { paths: RankedPath[] }];
  "nearmiss/file": [{ uri: string }, { encoding: string | null; excludedBy: string | null }];
  "nearmiss/status": [Record<string, never>, Status];
}

/** The range to select when a hit is opened: its first span with the lowest cost. */
export function target(hit: Hit): Range {
  const least = Math.min(...hit.spans.map((span) => span.cost));
  return hit.spans.find((span) => span.cost === least)?.range ?? hit.range;
}
