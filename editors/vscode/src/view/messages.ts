// The messages between the side bar's webview and the extension.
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
  /** The position of a syntax error in the pattern. */
  offset?: number;
}

export type ToWebview =
  | { type: "defaults"; options: Options }
  | { type: "focus"; pattern: string }
  | { type: "clear" | "collapse" }
  /** `replace` starts a new list, `append` streams into it, and `update` is the same search after an edit. */
  | { type: "results"; mode: "replace" | "append" | "update"; results: Result[]; summary?: Summary }
  | { type: "failure"; failure: Failure };

export type FromWebview =
  | { type: "ready" | "more" }
  | { type: "search"; form: Form }
  | { type: "open"; uri: string; range: Range; how: "preview" | "focus" | "beside" };
