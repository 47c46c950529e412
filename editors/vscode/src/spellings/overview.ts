// What a search shows and what it leaves out, and the words for that. The webview uses this too.
import type { Hit, Spelling, Spellings } from "../server/protocol";
import { clip, count, matchedText } from "../text";
import type { Choice } from "./choice";

const TEXT_LENGTH = 32;
const NAMED_CHOICES = 3;

export interface ListedSpelling extends Spelling {
  isShown: boolean;
}

export interface Overview {
  pattern: string;
  choice: Choice;
  /** The spellings that are shown in place of the pattern. Empty if the pattern itself was found. */
  corrections: string[];
  /** Likeliest first. Empty until they are counted. */
  spellings: ListedSpelling[];
  /** There are more spellings than these. */
  truncated: boolean;
  isCounting: boolean;
}

export function summarize(
  pattern: string,
  choice: Choice,
  best: Hit | undefined,
  counts: Spellings | undefined,
): Omit<Overview, "isCounting"> {
  const isShown = ({ text, cost }: Spelling) =>
    Array.isArray(choice) ? choice.includes(text) : choice === "all" || cost === best?.cost;
  // A spelling that is cheaper than the best hit occurs only in files that the extension filters out.
  const lowest = Array.isArray(choice) ? 0 : (best?.cost ?? Infinity);
  const spellings = (counts?.spellings ?? [])
    .filter(({ cost }) => cost >= lowest)
    .map((spelling) => ({ ...spelling, isShown: isShown(spelling) }));

  let corrections = Array.isArray(choice) ? choice : [];
  if (choice === "closest" && best && best.cost > 0) corrections = [spellings[0]?.text ?? matchedText(best)];
  return { pattern, choice, corrections, spellings, truncated: counts?.truncated ?? false };
}

/** "Showing session for sesion", in three parts so that the middle one can be emphasized. */
export function headline({ pattern, choice, corrections }: Overview): [string, string, string] | undefined {
  const suffix = ` for ${shorten(pattern)}`;
  if (choice === "all") return ["Showing ", "all spellings", suffix];
  if (corrections.length === 0) return undefined;
  const named = corrections.slice(0, NAMED_CHOICES).map(shorten).join(", ");
  const rest = corrections.length - NAMED_CHOICES;
  return ["Showing ", named, rest > 0 ? ` and ${rest} more${suffix}` : suffix];
}

/** For example "12 more matches", or `undefined` if every match is shown. */
export function leftOut({ choice, corrections, spellings, truncated }: Overview): string | undefined {
  const total = spellings.reduce((sum, spelling) => sum + (spelling.isShown ? 0 : spelling.count), 0);
  // The spellings are counted cheapest first, so a truncated count may end before the first hidden one.
  if (total === 0) return truncated && choice !== "all" ? "possibly more matches" : undefined;
  // Next to exact results, "more" would suggest that some exact ones are missing.
  const kind = choice === "closest" && corrections.length === 0 ? "near" : "more";
  return `${truncated ? "over " : ""}${count(total, `${kind} match`, `${kind} matches`)}`;
}

/** For a mistyped pattern, the spellings that are as close as its correction, other than that in another case. */
export function alternatives({ choice, corrections: [correction], spellings }: Overview): ListedSpelling[] {
  if (choice !== "closest" || correction === undefined) return [];
  return spellings.filter(({ text, isShown }) => isShown && text.toLowerCase() !== correction.toLowerCase());
}

/** "in permissions" for `ssion`, and nothing for a whole word. */
export function surroundings({ text, example }: Spelling): string {
  return example === text ? "" : `in ${shorten(example)}`;
}

export function shorten(text: string): string {
  return clip(text, TEXT_LENGTH);
}
