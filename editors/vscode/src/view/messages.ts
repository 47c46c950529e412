// The messages between the side bar's webview and the extension.
import type { Target } from "../dismissed";
import type { Filters, Options } from "../options";
import type { Replacement } from "../replace/template";
import type { Preview, Range } from "../server/protocol";
import type { Choice } from "../spellings/choice";
import type { Overview } from "../spellings/overview";

export type { Target };

export interface Form extends Options, Filters, Replacement {
  pattern: string;
  /** The replace field is shown. */
  replacing: boolean;
  /** Ignored and excluded files are searched too. */
  ignored: boolean;
}

export const TEXT_FIELDS = ["pattern", "replacement", "include", "exclude", "types"] as const;
/** What was searched for in each field, oldest first. */
export type InputHistory = Partial<Record<(typeof TEXT_FIELDS)[number], string[]>>;

/** From the file icon theme: the address of an image, or a character in one of its fonts. */
export type FileIcon = { image: string } | { character: string; font: string; color?: string; size?: string };

export interface IconFont {
  name: string;
  address: string;
}

export interface Result extends Preview {
  uri: string;
  name: string;
  folder: string;
  /** `null` if the user has turned file icons off, and `undefined` if the theme cannot be read. */
  icon?: FileIcon | null;
  cost: number;
  /** The text for the cost at the end of the row. */
  costLabel: string;
  /** The cost in words. */
  costTitle: string;
  range: Range;
  /** While replacing, the new text for each highlight. */
  replacements?: string[];
}

export interface Summary {
  /** For example "1 typo allowed". */
  allowance: string;
  truncated: boolean;
  skipped: { path: string; reason: string }[];
}

/** Why a search has no results, and the change to it that would find some. */
export interface Reason {
  text: string;
  action: string;
  change: Partial<Form>;
}

export interface Failure {
  message: string;
  /** The position of a syntax error in the pattern. */
  offset?: number;
}

export type ToWebview =
  | { type: "defaults"; options: Options }
  | { type: "history"; history: InputHistory }
  | { type: "fonts"; fonts: IconFont[] }
  | { type: "focus" | "set"; change: Partial<Form> }
  | { type: "clear" | "collapse" }
  /** A command asks for this, as only the webview knows which list is on the screen. */
  | { type: "replace"; target?: Target }
  | { type: "step"; by: 1 | -1 }
  | { type: "indexing"; percent: number | undefined }
  /** `replace` starts a new list, `append` streams into it, and `update` is the same search after an edit. */
  | { type: "results"; mode: "replace" | "append" | "update"; results: Result[]; summary?: Summary; revision: number }
  | { type: "reasons"; reasons: Reason[] }
  | { type: "spellings"; overview: Overview | undefined }
  | { type: "failure"; failure: Failure };

/** `step` is a preview that takes the focus. */
export type Opening = "preview" | "step" | "focus" | "beside";

export type FromWebview =
  | { type: "ready" | "more" | "toggleAll" | "chooseTypes" }
  | { type: "search"; form: Form }
  | { type: "remember"; history: InputHistory }
  | { type: "choose"; choice: Choice }
  | { type: "dismiss" | "copy"; target: Target }
  /** `revision` names the list that the user saw. Without a target, all of it is replaced. */
  | { type: "replace"; target?: Target; revision: number }
  | { type: "open"; uri: string; range: Range; how: Opening };
