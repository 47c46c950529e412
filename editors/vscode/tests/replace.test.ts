// End-to-end tests of replace. They compare the bytes on disk.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { writeFiles } from "./fixture";
import { scenario } from "./scenario";
import { waitFor } from "./support";
import { texts, type Workbench } from "./workbench";

const dialog = (ui: Workbench) => async () => (await texts(ui.page.locator(".monaco-dialog-box"))).join();
const toasts = (ui: Workbench) => () => texts(ui.page.locator(".notification-list-item-message"));
const inserted = (ui: Workbench) => () => texts(ui.view.locator(".row ins"));
const answer = (ui: Workbench, name: string) =>
  ui.page.locator(".monaco-dialog-box").getByRole("button", { name }).click();
const bytes = (text: string) => Buffer.from(text, "latin1");
const reader = (root: string, names: string[]) => () =>
  names.map((name) => fs.readFileSync(`${root}/${name}`, "latin1"));

async function replaceInView(ui: Workbench, pattern: string, replacement: string): Promise<void> {
  await ui.pasteInView(pattern);
  await ui.view.getByRole("button", { name: "Toggle Replace" }).click();
  await ui.page.keyboard.insertText(replacement);
}

/** Save All saves only the files that have a tab, and VS Code opens those a moment after the undo. */
async function undoAndSave(ui: Workbench, files: number): Promise<void> {
  await ui.press("Control+Z");
  await waitFor(() => ui.page.locator(".tab.dirty").count(), files);
  await ui.command("File: Save All Files");
}

scenario("Replace All changes the ticked spellings but no dismissed row, in one undo", async ({ ui, root }) => {
  const files = {
    "app/a.txt": "😀 pelicn, pelican\r\nPelicn\r\nno end pelikan",
    "app/b.txt": "keep pelikan\nfix pelikan\n",
  };
  writeFiles(root, files);
  const read = reader(root, Object.keys(files));
  const before = read();
  await replaceInView(ui, "pelican", "sea$1");
  await waitFor(inserted(ui), ["sea$1"]);
  await waitFor(ui.leftOut, /5 near matches/);
  await ui.press("Alt+A", "Alt+S");
  await waitFor(ui.counts, /^5 results/);
  await ui.view.locator('input[value="pelican"]').click();
  await waitFor(ui.showing, /pelikan/);
  const kept = ui.view.locator(".row.result", { hasText: "keep" });
  await kept.hover();
  await kept.locator(".dismiss").click();
  await waitFor(ui.counts, /^4 results/);
  await ui.press("Alt+P");
  await waitFor(async () => (await inserted(ui)()).sort(), ["Sea$1", "sea$1", "sea$1", "sea$1"]);
  await ui.view.locator(".row.result", { hasText: "fix" }).click();
  await waitFor(() => texts(ui.page.locator(".editor.modified .view-line")), /keep pelikan,fix sea\$1/);

  await ui.press("Control+Alt+Enter");
  await waitFor(dialog(ui), /Replace 4 matches in 2 files with "sea\$1"\?.*"pelikan": 2 matches.*"pelicn": 1 match/);
  await answer(ui, "Replace");
  const first = Buffer.from("😀 sea$1, pelican\r\nSea$1\r\nno end sea$1").toString("latin1");
  await waitFor(read, [first, "keep pelikan\nfix sea$1\n"]);

  await ui.openFile("a.txt");
  await undoAndSave(ui, 2);
  await waitFor(read, before);
});

scenario("Replace All keeps encodings, has no cap, and names the files that it leaves alone", async ({ ui, root }) => {
  const japanese = "\x93\xfa\x96\x7b\x8c\xea\x82\xcc\x83\x65\x83\x4c\x83\x58\x83\x67\x82\xc5\x82\xb7";
  const many = Array.from({ length: 70 }, (_, index) => [`app/many/${index}.txt`, "pelican\n"] as const);
  const changed = {
    "app/0-sjis.txt": bytes(`${japanese} pelican\n`),
    "app/bom.txt": bytes("\xef\xbb\xbfpelican\n"),
    "app/wide.txt": `${"pelican ".repeat(1500)}pelikan\n`,
    ...Object.fromEntries(many),
  };
  const kept = {
    "app/mixed.txt": "pelican\r\nb\nc\n",
    "app/stray.txt": Buffer.concat([Buffer.from("größe größe pelican "), bytes("\xff\n")]),
    "app/late.txt": "pelican\n",
  };
  writeFiles(root, { ...changed, ...kept });
  const [read, readKept] = [reader(root, Object.keys(changed)), reader(root, Object.keys(kept))];
  const before = read();
  const expected = before.map((text) => text.replaceAll("pelican", "gull"));
  await replaceInView(ui, "pelican", "gull");
  await waitFor(ui.counts, /^76 results/);
  await ui.press("Control+Alt+Enter");
  await waitFor(dialog(ui), /"pelican": 1,573 matches.*2 files left alone/);
  writeFiles(root, { "app/late.txt": "my pelican\n" });
  const untouched = readKept();
  await answer(ui, "Replace");
  await waitFor(read, expected);
  await waitFor(toasts(ui), /3 files left alone.*late.txt: it has changed/);
  assert.deepEqual(readKept(), untouched);

  await ui.openFile("bom.txt");
  await undoAndSave(ui, 73);
  await waitFor(read, before);
});

scenario("Replace changes one row or one file, with groups and across lines", async ({ ui, root }) => {
  writeFiles(root, { "app/a.txt": "tern(1)\r\ntern(1)\r\ntern(1)\r\n", "app/b.txt": "x tern(2)\nend y\n" });
  const read = reader(root, ["app/a.txt", "app/b.txt"]);
  await replaceInView(ui, "tern\\((\\d)\\)", "$1\\nz");
  await ui.press("Alt+R");
  await waitFor(async () => (await inserted(ui)()).sort(), ["1↵z", "1↵z", "1↵z", "2↵z"]);
  const press = async (row: string, text: string, index: number, action: string) => {
    await ui.view.locator(row, { hasText: text }).nth(index).hover();
    await ui.view.locator(`.row:hover ${action}`).click();
  };
  await press(".result", "tern(1)", 1, ".dismiss");
  await waitFor(ui.counts, /^3 results/);
  await press(".result", "tern(1)", 0, ".replace-row");
  await waitFor(read, ["1\r\nz\r\ntern(1)\r\ntern(1)\r\n", "x tern(2)\nend y\n"]);
  await waitFor(() => ui.view.locator('.result[title^="Line 4"]').count(), 1);
  await press(".file", "a.txt", 0, ".replace-row");
  await waitFor(read, ["1\r\nz\r\ntern(1)\r\n1\r\nz\r\n", "x tern(2)\nend y\n"]);

  await ui.pasteInView("tern\\((2)\\)\\nend");
  await waitFor(ui.results, ["x tern(2) end2↵z y"]);
  await press(".result", "tern(2)", 0, ".replace-row");
  await waitFor(() => read()[1], "x 2\nz y\n");

  await ui.pasteInView("tern\\(\\d\\)");
  await waitFor(ui.results, ["tern(1)↵z"]);
  await press(".result", "tern(1)", 0, ".replace-row");
  await waitFor(toasts(ui), /group/);
  assert.equal(read()[0], "1\r\nz\r\ntern(1)\r\n1\r\nz\r\n");
});

scenario("Replace in File changes one line and then the rest, and does not save", async ({ ui, root }) => {
  const text = "a pelican\nb Pelican\nc pelican\nd pelican pelikan\n";
  writeFiles(root, { "app/a.txt": text });
  const lines = () => texts(ui.page.locator(".editor-instance .view-line"));
  await ui.openFile("a.txt");
  await ui.pasteInPicker("Find in File", "pelican");
  await waitFor(ui.matches, /4 matches/);
  await ui.press("Control+H");
  await waitFor(ui.title, /^Replace in File/);
  await ui.page.keyboard.insertText("gull");
  await ui.press("Alt+P");
  await waitFor(ui.labels, /^Replace All,a «pelican → gull»,b «Pelican → Gull»/);
  await ui.press("ArrowDown", "Enter");
  await waitFor(ui.labels, /^Replace All,b /);
  const kept = ui.picker.locator(".monaco-list-row", { hasText: "line 3" });
  await kept.hover();
  await kept.getByLabel("Dismiss").click();
  await waitFor(ui.descriptions, ["2 lines", "line 2", "line 4"]);
  await ui.picker.getByText("Replace All").click();
  await waitFor(dialog(ui), /Replace 2 matches in 1 file/);
  await answer(ui, "Replace");
  await waitFor(async () => (await lines()).sort(), ["", "a gull", "b Gull", "c pelican", "d gull pelikan"]);
  assert.deepEqual(reader(root, ["app/a.txt"])(), [text]);

  await ui.editorHasFocus();
  await ui.press("Control+H");
  await waitFor(ui.labels, ["Replace All", "c «pelican → »"]);
  await ui.closePicker();
  await ui.press("Escape");
  await waitFor(ui.matches, "");
  await ui.command("Nearmiss: Replace in File");
  await waitFor(ui.title, /^Find in File/);
  await ui.retype("pelikan");
  await ui.press("Enter");
  await waitFor(ui.labels, ["Replace All", "d gull «pelikan → »"]);
});

scenario("Replace All says that the list is cut, and leaves unsaved edits unsaved", async ({ ui, root, code }) => {
  code.configure({ "nearmiss.maxResults": 3 });
  const files = {
    "app/a.txt": "pelican\n",
    "app/b.txt": bytes("caf\xe9 pelican\n"),
    "lib/z.txt": "pelican\npelican\n",
  };
  writeFiles(root, files);
  const read = reader(root, Object.keys(files));
  const [first, second] = read();
  await ui.openFile("a.txt");
  await ui.type("my ");
  await replaceInView(ui, "pelican", "鳥");
  await waitFor(ui.counts, /^3 results/);
  await ui.view.getByRole("button", { name: "Replace All" }).click();
  await waitFor(dialog(ui), /Replace 2 matches.*Only the listed results.*b.txt: its encoding .* cannot hold/);
  await answer(ui, "Replace");
  await waitFor(read, [first, second, Buffer.from("鳥\npelican\n").toString("latin1")]);
  await waitFor(async () => (await texts(ui.page.locator(".editor-instance .view-line"))).sort(), ["", "my 鳥"]);
});

scenario("Replace leaves read-only and dismissed files alone, and asks about near matches", async (context) => {
  const { ui, root, code } = context;
  code.configure({ "files.readonlyInclude": { "**/locked.txt": true } });
  const files = { "app/a.txt": "pelican\n", "app/kept.txt": "my pelican\n", "app/locked.txt": "pelican\n" };
  writeFiles(root, { ...files, "app/near.txt": "sandpiper\nsandpyper\n" });
  fs.linkSync(`${root}/app/kept.txt`, `${root}/app/link.txt`);
  const read = reader(root, [...Object.keys(files), "app/near.txt"]);
  const press = async (row: string, text: string, action: string) => {
    await ui.view.locator(row, { hasText: text }).hover();
    await ui.view.locator(`.row:hover ${action}`).click();
  };
  await replaceInView(ui, "pelican", "gull");
  await waitFor(ui.counts, /^4 results/);
  await press(".file", "kept.txt", ".dismiss");
  await waitFor(ui.counts, /^3 results/);
  await ui.view.getByRole("button", { name: "Replace All" }).click();
  await waitFor(dialog(ui), /Replace 1 match.*locked.txt: it is read-only.*link.txt: it is the same file/);
  await answer(ui, "Replace");
  await waitFor(read, ["gull\n", "my pelican\n", "pelican\n", "sandpiper\nsandpyper\n"]);

  await ui.pasteInView("sandpiper");
  await waitFor(ui.results, ["sandpipergull"]);
  await press(".result", "sandpiper", ".replace-row");
  await waitFor(ui.results, ["sandpypergull"]);
  await press(".result", "sandpyper", ".replace-row");
  await waitFor(dialog(ui), /"sandpyper": 1 match/);
  await answer(ui, "Cancel");
  await waitFor(() => read()[3], "gull\nsandpyper\n");
});
