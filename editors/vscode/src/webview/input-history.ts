import type { InputHistory } from "../view/messages";

const LIMIT = 100;

type Field = HTMLInputElement | HTMLTextAreaElement;
type Name = keyof InputHistory;

/** Up and Down in a field go through what was searched for in it. */
export class FieldHistory {
  private entries: InputHistory = {};
  private readonly fields = new Map<Name, Field>();

  constructor(
    private readonly recall: (name: Name, text: string) => void,
    private readonly save: (history: InputHistory) => void,
  ) {}

  /** The user may have searched before the stored history arrives. */
  load(history: InputHistory): void {
    const early = this.entries;
    this.entries = history;
    for (const name of this.fields.keys()) for (const text of early[name] ?? []) this.add(name, text);
    if (Object.keys(early).length > 0) this.save(this.entries);
  }

  /** It prevents the default of the keys that it handles. */
  attach(name: Name, field: Field): void {
    this.fields.set(name, field);
    /** While the user goes through the history: the entries and then what was typed, and the one that is shown. */
    let browsing: { texts: string[]; index: number } | undefined;
    field.addEventListener("blur", () => this.remember());
    (field as HTMLElement).addEventListener("keydown", (event) => {
      if (event.isComposing || event.ctrlKey || event.metaKey || event.altKey || event.shiftKey) return;
      if (event.key === "Enter") this.remember();
      const by = { ArrowUp: -1, ArrowDown: 1 }[event.key];
      if (!by || hasLine(field, by)) return;
      if (browsing?.texts[browsing.index] !== field.value) {
        const earlier = (this.entries[name] ?? []).filter((text) => text !== field.value);
        browsing = { texts: [...earlier, field.value], index: earlier.length };
      }
      const text = browsing.texts[browsing.index + by];
      if (text === undefined) return;
      event.preventDefault();
      browsing.index += by;
      this.recall(name, text);
    });
  }

  remember(): void {
    const before = JSON.stringify(this.entries);
    for (const [name, { value }] of this.fields) this.add(name, value);
    if (JSON.stringify(this.entries) !== before) this.save(this.entries);
  }

  private add(name: Name, value: string): void {
    const others = (this.entries[name] ?? []).filter((text) => text !== value);
    if (value !== "") this.entries[name] = [...others, value].slice(-LIMIT);
  }
}

/** Whether the field has a line above or below its selection. */
export function hasLine({ value, selectionStart, selectionEnd }: Field, by: number): boolean {
  return (by < 0 ? value.slice(0, selectionStart ?? 0) : value.slice(selectionEnd ?? 0)).includes("\n");
}
