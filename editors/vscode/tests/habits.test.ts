// End-to-end tests of what users of the built-in search and Quick Open do by habit.
import assert from "node:assert/strict";
import { writeFiles } from "./fixture";
import { raceScenario, scenario } from "./scenario";
import { writeSpy } from "./spy";
import { waitFor } from "./support";
import { texts } from "./workbench";

const SESSIONS = ["# a session ends", "def session(): pass", "# one more session"];

scenario("F4 steps through the side bar's results, and Delete dismisses them", async ({ ui }) => {
  await ui.pasteInView("sesion");
  await waitFor(ui.results, [...SESSIONS, "see the permissions"]);
  await ui.press("F4");
  await waitFor(ui.cursor, "Ln 1, Col 12 (7 selected)");
  await ui.editorHasFocus();
  await ui.press("F4");
  await waitFor(ui.cursor, "Ln 2, Col 12 (7 selected)");
  await ui.press("Shift+F4");
  await waitFor(ui.cursor, "Ln 1, Col 12 (7 selected)");
  await ui.press("Shift+F4");
  await waitFor(ui.activeTab, ["about.txt"]);

  await ui.view.getByText("ends").click();
  await waitFor(ui.activeTab, ["web.py"]);
  await ui.press("Delete", "Delete");
  await waitFor(ui.results, ["# one more session", "see the permissions"]);
  await waitFor(ui.highlights, 1);
  await ui.press("Enter");
  await ui.editorHasFocus();
  await ui.press("Control+Home");
  await ui.type("# new session\n");
  await waitFor(ui.results, ["# new session", "# one more session", "see the permissions"]);

  await ui.view.getByText("about.txt").hover();
  await ui.view.locator(".dismiss:visible").click();
  await waitFor(ui.counts, /^2 results in 1 file/);
  await ui.page.getByRole("button", { name: "Refresh", exact: true }).click();
  await waitFor(ui.counts, /^5 results in 2 files/);
});

scenario("the side bar's results can be copied, and opened in an editor", async ({ ui, root }) => {
  await ui.pasteInView("sesion");
  await waitFor(ui.counts, /^4 results.*allowed/);
  await ui.press("ArrowDown", "Control+c");
  await waitFor(ui.clipboard, "1,5: # a session ends");
  await ui.view.getByText("about.txt").click({ button: "right" });
  await ui.chooseInMenu("Copy Path");
  await waitFor(ui.clipboard, `${root}/app/about.txt`);
  await ui.view.getByText("ends").click({ button: "right" });
  await ui.chooseInMenu("Dismiss");
  await waitFor(ui.counts, /^3 results/);
  await ui.view.getByRole("tree").press("Shift+F10");
  await ui.chooseInMenu("Copy All Results");
  const web = `${root}/app/src/web.py\n  2,5: def session(): pass\n  3,12: # one more session`;
  await waitFor(ui.clipboard, `${web}\n\n${root}/app/about.txt\n  1,14: see the permissions`);

  await ui.page.getByRole("button", { name: "Open Results in Editor" }).click();
  await waitFor(ui.activeTab, ["Nearmiss: sesion"]);
  await waitFor(
    async () => (await texts(ui.page.locator(".view-line"))).filter(Boolean),
    [
      "# Query: sesion",
      "3 results - 2 files",
      "app • src/web.py:",
      "2: def session(): pass",
      "3: # one more session",
      "app • about.txt:",
      "1: see the permissions",
    ],
  );
  await waitFor(ui.highlights, 3);
  await ui.editorHasFocus();
  await ui.press("Control+End", "Enter");
  await waitFor(ui.activeTab, ["about.txt"]);
  await waitFor(ui.cursor, "Ln 1, Col 19 (5 selected)");
});

scenario("Up and Down recall earlier searches, also in a new window", async ({ ui }) => {
  const value = () => ui.pattern.inputValue();
  for (const pattern of ["kingfisher", "heron"]) {
    await ui.pasteInView(pattern);
    await ui.press("Enter");
  }
  await ui.retype("mail");
  await ui.press("ArrowUp", "ArrowUp");
  await waitFor(ui.files, ["poem.txt"]);
  await ui.press("ArrowDown");
  assert.equal(await value(), "heron");
  await ui.press("ArrowDown");
  await waitFor(ui.files, ["notes.txt"]);
  await ui.press("ArrowDown");
  await waitFor(ui.activeTab, ["notes.txt"]);

  await Promise.all([ui.page.waitForEvent("load"), ui.command("Developer: Reload Window")]);
  await waitFor(ui.files, ["notes.txt"]);
  await ui.pasteInView("route");
  await waitFor(ui.files, ["urls.txt"]);
  await ui.press("ArrowUp", "ArrowUp");
  assert.equal(await value(), "heron");
});

scenario("the side bar's rows have the theme's file icons, and labels for screen readers", async ({ ui, code }) => {
  await ui.pasteInView("sesion");
  await waitFor(ui.files, ["web.py", "about.txt"]);
  const icons = ui.view.locator(".file-icon");
  await waitFor(async () => new Set((await texts(icons)).filter(Boolean)).size, 2);
  const fonts = () => icons.first().evaluate(() => [...document.fonts].map((font) => `${font.family} ${font.status}`));
  await waitFor(fonts, /icons0 loaded/);

  await ui.press("Control+Shift+J");
  const tree = await ui.view.locator("body").ariaSnapshot();
  assert.doesNotMatch(tree, /- (button|textbox|combobox|checkbox|treeitem)( \[.*\])?(:.*)?$/m);
  assert.match(tree, /treeitem "web.py, 3 results, in app\/src"/);
  assert.match(tree, /treeitem "Line 2, 1 typo: def session\(\): pass"/);
  assert.doesNotMatch(tree, /budget/i);

  code.configure({ "workbench.iconTheme": "vs-minimal" });
  await waitFor(() => icons.first().getAttribute("style"), /background-image: url\(.*document/);
});

scenario("Go to File takes a column, opens to the side, and passes on prefixes", async ({ ui }) => {
  await ui.pick("Go to File", "long.txt:120:5");
  await ui.press("Enter");
  await waitFor(ui.cursor, "Ln 120, Col 5");
  await ui.pick("Go to File", "web");
  await waitFor(ui.pickerMarks, /^web(,|$)/);
  await ui.press("Control+Enter");
  await waitFor(ui.activeTab, ["long.txt", "web.py"]);
  // The tab appears before its editor has the focus.
  await waitFor(ui.cursor, "Ln 1, Col 1");

  await ui.pick("Go to File", "@");
  await waitFor(ui.descriptions, ["line 2"]);
  await ui.retype("#recieve");
  await waitFor(ui.labels, ["receiveMessage"]);
  await ui.retype(">");
  await waitFor(ui.title, [""]);
  await ui.type("Nearmiss: Get Started");
  await waitFor(ui.labels, /^Nearmiss: Get Started/);
});

scenario("Go to File starts with the last files, and ranks by frequency and recency", async ({ ui }) => {
  for (const name of ["receiveMessage.txt", "net.c", "receiveMessage.txt", "queue.txt"]) await ui.openFile(name);
  await ui.pick("Go to File");
  await waitFor(async () => (await ui.labels()).slice(0, 3), ["queue.txt", "receiveMessage.txt", "net.c"]);
  await ui.type(".txt");
  await waitFor(async () => (await ui.labels()).slice(0, 2), ["receiveMessage.txt", "queue.txt"]);
});

scenario("pickers highlight what matched, and Go to Symbol in File lists one file", async ({ ui, root }) => {
  writeFiles(root, { "app/far.py": `${"\n".repeat(200)}def stork(): pass` });
  await ui.pick("Search Workspace", "sesion");
  // Either s may count as the extra one, which is left out of the highlight.
  await waitFor(ui.pickerMarks, /^(?=.*ssion)(,?(se,sion|ses,ion|ssion)){4}$/);
  await ui.picker.getByRole("option", { name: "see the permissions, 1 typo, app/about.txt:1" }).waitFor();
  await ui.closePicker();

  await ui.openFile("net.c");
  await ui.pick("Go to Symbol in File");
  await waitFor(ui.labels, ["receiveMessage"]);
  await ui.type("heron");
  await waitFor(ui.labels, ["No matching symbols"]);
  await ui.retype("mesage");
  await waitFor(ui.pickerMarks, /^Mes/);
  await ui.press("Enter");
  await waitFor(ui.cursor, "Ln 3, Col 27 (14 selected)");

  // Escape scrolls back from the preview.
  const isLineShown = (line: string) => async () => (await texts(ui.page.locator(".line-numbers"))).includes(line);
  await ui.openFile("far.py");
  await ui.pick("Go to Symbol in File");
  await waitFor(isLineShown("201"), true);
  await ui.closePicker();
  await waitFor(isLineShown("1"), true);
});

scenario("indexing shows its progress in the status bar and the side bar", async ({ ui, code, root }) => {
  const { executable, endIndexing } = writeSpy(root, { indexedPercent: 42 });
  const note = () => texts(ui.view.locator(".indexing:visible"));
  await ui.pasteInView("mail");
  code.configure({ "nearmiss.serverPath": executable });
  await waitFor(note, /^Indexing: 42%/);
  await waitFor(ui.status, "Nearmiss: indexing 42%");
  endIndexing();
  await waitFor(note, []);
  await waitFor(ui.health, /Indexed \d+ files/);
});

scenario("the default keys are free, and the built-in keys can be taken over and restored", async ({ ui }) => {
  await ui.press("Alt+M", "P");
  await waitFor(ui.title, ["Go to File"]);
  await ui.closePicker();
  const titleAfter = async (key: string) => {
    await ui.press(key);
    await ui.picker.waitFor();
    const [title] = await ui.title();
    await ui.closePicker();
    return title?.replace(/ · .*/, "");
  };
  assert.equal(await titleAfter("Control+P"), "");
  await ui.command("Nearmiss: Take Over the Built-in Search Keys");
  await waitFor(() => titleAfter("Control+P"), "Go to File");
  assert.equal(await titleAfter("Control+T"), "Go to Symbol");
  await ui.press("Control+Shift+F");
  await ui.pattern.and(ui.view.locator(":focus")).waitFor();
  await ui.command("Nearmiss: Restore the Built-in Search Keys");
  await waitFor(() => titleAfter("Control+P"), "");

  await ui.command("Preferences: Open Keyboard Shortcuts");
  await ui.page.getByPlaceholder(/search in keybindings/).fill('"alt+m"');
  const sources = () => ui.page.locator(".keybindings-table-container .monaco-list-row .source").allInnerTexts();
  await waitFor(sources, Array(16).fill("Nearmiss"));
});

raceScenario("letters typed before a search has opened do not reach the file", async ({ ui, code, network }) => {
  await ui.openFile("notes.txt");
  code.configure({ "nearmiss.takeOverKeys": true, "editor.lineNumbers": "off" });
  await waitFor(async () => (await texts(ui.page.locator(".line-numbers"))).join(""), "");
  const typeEarly = async (keys: string[], command: RegExp) => {
    const held = await network.pauseAt(command);
    await ui.press(...keys);
    await waitFor(held.isPaused, true);
    await ui.type("xyz");
    await held.resume();
  };
  await typeEarly(["Control+P"], /executeContributedCommand.*nearmiss\.goToFile/s);
  await waitFor(ui.title, ["Go to File"]);
  await ui.closePicker();
  await ui.editorHasFocus();
  await typeEarly(["Alt+M", "F"], /executeContributedCommand.*nearmiss\.searchInSideBar/s);
  await ui.pattern.and(ui.view.locator(":focus")).waitFor();
  assert.deepEqual(await texts(ui.page.locator(".view-line")), ["we recieve mail", ""]);
});

scenario("the walkthrough shows its pictures, and the extension's page its icon and what ≈ means", async ({ ui }) => {
  const widths = (images: HTMLImageElement[]) => images.map((image) => image.naturalWidth > 0);
  await ui.command("Nearmiss: Get Started");
  await ui.page.getByText("What ≈ means").click();
  await waitFor(() => ui.page.getByAltText(/one typo away/).evaluateAll(widths), [true]);

  await ui.command("Extensions: Show Installed Extensions");
  await ui.page.locator(".extension-list-item", { hasText: "Nearmiss" }).click();
  await waitFor(() => ui.page.locator(".extension-editor img.icon").evaluateAll(widths), [true]);
  await ui.view.getByRole("heading", { name: "What ≈ means" }).waitFor();
  assert.equal(await ui.view.locator("img").count(), 0);
});
