import type { Range } from "../server/protocol";

/** `:120`, `:120:5`, `#120` and `(120,5)`, also while they are being typed, and with a compiler's last colon. */
const SUFFIX = /(?::(\d{0,9})(?:[:,](\d{0,9}))?:?|#(\d{1,9})|\((\d{1,9})(?:, ?(\d{1,9}))?\))$/;

/** Splits `app.py:120:5` into a file's name and a position in it. */
export function splitPosition(value: string): { name: string; range?: Range } {
  const suffix = SUFFIX.exec(value.trimEnd());
  if (!suffix) return { name: value };
  const [line, column] = [suffix[1] ?? suffix[3] ?? suffix[4], suffix[2] ?? suffix[5]];
  const index = (number = "") => Math.max(Number(number) - 1, 0);
  const start = { line: index(line), character: index(column) };
  return { name: value.slice(0, suffix.index), range: line ? { start, end: start } : undefined };
}
