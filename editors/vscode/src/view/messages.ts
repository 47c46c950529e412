// What the side bar's page and the extension say to each other.
import type { Options } from "../options";
import type { Preview, Range } from "../server/protocol";

export interface Form extends Options {
  pattern: string;
  include: string;
  exclude: string;
}

export interface Result extends Preview {
  uri: string;
  name: string;
  folder: string;
  cost: number;
  range: Range;
}

export interface Summary {
  maxCost: number;
  truncated: boolean;
  skipped: { path: string; reason: string }[];
}

export interface Failure {
  message: string;
  /** Where the pattern is wrong, if it is. */
  offset?: number;
}

export type ToPage =
  | { type: "defaults"; options: Options }
  | { type: "focus"; pattern: string }
  | { type: "clear" | "collapse" }
  /** `replace` starts a new list, `append` streams into it, and `update` is the same search after an edit. */
  | { type: "results"; mode: "replace" | "append" | "update"; results: Result[]; summary?: Summary }
  | { type: "failure"; failure: Failure };

export type FromPage =
  | { type: "ready" | "more" }
  | { type: "search"; form: Form }
  | { type: "open"; uri: string; range: Range; how: "preview" | "focus" | "beside" };
