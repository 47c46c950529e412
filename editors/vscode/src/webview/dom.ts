import type { Highlight } from "../server/protocol";

/** Creates an element. String children become text nodes, never markup. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Record<string, string> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export function icon(name: string): HTMLElement {
  return element("span", { class: `codicon codicon-${name}`, "aria-hidden": "true" });
}

/** `text`, with the highlights wrapped in `<mark>`, and the edits in `<u>`. An empty edit is a missing character. */
export function marked(text: string, highlights: Highlight[], edits: Highlight[] = []): (Node | string)[] {
  const pending = edits.filter(([, end]) => end <= text.length);
  const part = (from: number, to: number, takesLast: boolean) => {
    const count = pending.filter(([start, end]) => end <= to && (start < to || takesLast)).length;
    const underlined = pending.splice(0, count).flatMap(([start, end]) => {
      const nodes = [text.slice(from, start), element("u", {}, text.slice(Math.max(start, from), end))];
      from = end;
      return nodes;
    });
    return [...underlined, text.slice(from, to)];
  };
  let done = 0;
  const parts = highlights
    .filter(([start]) => start < text.length)
    .flatMap(([start, end]) => [...part(done, start, false), element("mark", {}, ...part(start, (done = end), true))]);
  return [...parts, ...part(done, Infinity, true)];
}
