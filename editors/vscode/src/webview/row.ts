import { count } from "../text";
import type { Result, Target } from "../view/messages";
import { element, icon, marked } from "./dom";
import type { Row } from "./results";
import { IS_MAC } from "./shortcuts";

export function targetOf(row: Row): Target {
  return { uri: row.uri, line: row.kind === "result" ? row.result.range.start.line : undefined };
}

/** VS Code builds the context menu from this, and passes it to the chosen command. */
export function menuContext(row: Row): string {
  return JSON.stringify({
    ...targetOf(row),
    webviewSection: row.kind,
    replaceable: isReplaceable(row),
    preventDefaultContextMenuItems: true,
  });
}

function isReplaceable(row: Row): boolean {
  return (row.kind === "file" ? row.first : row.result).replacements !== undefined;
}

export function renderRow(row: Row): HTMLElement {
  // Only the visible rows exist, so a screen reader cannot count them itself.
  const attributes = {
    role: "treeitem",
    "aria-posinset": String(row.position),
    "aria-setsize": String(row.siblings),
    "data-vscode-context": menuContext(row),
  };
  const dismiss = element("span", { class: "dismiss", title: "Dismiss (Delete)" }, icon("close"));
  const replace = element(
    "span",
    {
      class: "replace-row",
      title: `${row.kind === "file" ? "Replace All" : "Replace"} (${IS_MAC ? "⇧⌘1" : "Ctrl+Shift+1"})`,
    },
    icon(row.kind === "file" ? "replace-all" : "replace"),
  );
  const actions = isReplaceable(row) ? [replace, dismiss] : [dismiss];
  if (row.kind === "file") {
    const { name, folder } = row.first;
    const title = folder ? `${folder}/${name}` : name;
    const label = `${name}, ${count(row.count, "result")}${folder && `, in ${folder}`}`;
    const state = { "aria-level": "1", "aria-expanded": String(!row.isCollapsed), "aria-label": label };
    return element(
      "div",
      { class: "row file", ...attributes, ...state, title },
      icon(row.isCollapsed ? "chevron-right" : "chevron-down"),
      ...fileIcon(row.first),
      element(
        "span",
        { class: "text" },
        element("span", { class: "name" }, name),
        element("span", { class: "folder" }, folder),
      ),
      element("span", { class: "badge" }, String(row.count)),
      ...actions,
    );
  }
  const { text, highlights, edits, costLabel, costTitle, range, replacements } = row.result;
  const title = `Line ${range.start.line + 1}, ${costTitle}: ${text}${replacements ? `, replace with ${[...new Set(replacements)].join(", ")}` : ""}`;
  const content = element("span", { class: "text" }, ...marked(text, highlights, replacements ? [] : edits));
  if (replacements) {
    for (const [index, mark] of [...content.querySelectorAll("mark")].entries()) {
      mark.className = "old";
      mark.after(element("ins", {}, replacements[index] ?? ""));
    }
  }
  return element(
    "div",
    { class: "row result", ...attributes, "aria-level": "2", "aria-label": title, title },
    content,
    element("span", { class: "cost" }, costLabel),
    ...actions,
  );
}

function fileIcon({ icon: themed }: Result): HTMLElement[] {
  if (themed === null) return [];
  const node = element("span", { class: "file-icon", "aria-hidden": "true" });
  if (!themed) {
    node.append(icon("file"));
  } else if ("image" in themed) {
    node.style.backgroundImage = `url(${JSON.stringify(themed.image)})`;
  } else {
    node.append(themed.character);
    Object.assign(node.style, { fontFamily: themed.font, color: themed.color, fontSize: themed.size });
  }
  return [node];
}
