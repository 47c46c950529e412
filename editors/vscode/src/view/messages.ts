// The messages between the side bar's webview and the extension.
import type { Options } from "../options";
import type { Preview, Range } from "../server/protocol";
import type { Choice } from "../spellings/choice";
import type { Overview } from "../spellings/overview";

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
  /** The text for the cost at the end of the row. */
  costLabel: string;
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
  | { type: "spellings"; overview: Overview | undefined }
  | { type: "failure"; failure: Failure };

export type FromWebview =
  | { type: "ready" | "more" | "toggleAll" }
  | { type: "search"; form: Form }
  | { type: "choose"; choice: Choice }
  | { type: "open"; uri: string; range: Range; how: "preview" | "focus" | "beside" };
