import { element, icon, marked } from "./dom";
import type { Row } from "./results";

export function renderRow(row: Row): HTMLElement {
  if (row.kind === "file") {
    const { name, folder } = row.first;
    const title = folder ? `${folder}/${name}` : name;
    return element(
      "div",
      { class: "row file", role: "treeitem", "aria-level": "1", "aria-expanded": String(!row.isCollapsed), title },
      icon(row.isCollapsed ? "chevron-right" : "chevron-down"),
      element(
        "span",
        { class: "text" },
        element("span", { class: "name" }, name),
        element("span", { class: "folder" }, folder),
      ),
      element("span", { class: "badge" }, String(row.count)),
    );
  }
  const { text, highlights, cost, costLabel, range } = row.result;
  const title = `Line ${range.start.line + 1}, cost ${cost}: ${text}`;
  return element(
    "div",
    { class: "row result", role: "treeitem", "aria-level": "2", "aria-label": title, title },
    element("span", { class: "text" }, ...marked(text, highlights)),
    element("span", { class: "cost" }, costLabel),
  );
}
