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

/** `text`, with the given ranges wrapped in `<mark>`. */
export function marked(text: string, highlights: [number, number][]): (Node | string)[] {
  let done = 0;
  const parts = highlights.flatMap(([start, end]) => {
    const before = text.slice(done, start);
    done = end;
    return start < text.length ? [before, element("mark", {}, text.slice(start, end))] : [before];
  });
  return [...parts, text.slice(done)];
}
