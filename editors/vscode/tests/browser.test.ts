// End-to-end tests of the installed .vsix in VS Code.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { HOSTILE_LINE, HOSTILE_NAME } from "./fixture";
import { allCostsScenario, raceScenario, scenario } from "./scenario";
import { waitFor } from "./support";
import { texts } from "./workbench";

const DEFINITION = "/* 😀 */ int receiveMessage(int socket) {";
const RECEIVERS = ["we recieve mail", DEFINITION, "to receive is to wait"];

allCostsScenario("Search Workspace lists typo matches best first, previews them and opens one", async ({ ui }) => {
  await ui.pick("Search Workspace", "recieve");
  await waitFor(ui.labels, RECEIVERS);
  await waitFor(ui.descriptions, ["app/notes.txt:1", "≈1 app/src/net.c:3", "≈1 lib/queue.txt:1"]);
  await waitFor(ui.title, /3 results · 1 typo allowed/);
  await ui.press("ArrowDown");
  await waitFor(ui.activeTab, ["net.c"]);
  await ui.press("Enter");
  await waitFor(ui.cursor, "Ln 3, Col 20 (7 selected)");
  await waitFor(ui.tabs, ["net.c"]);

  // It starts from the selection, and Escape undoes the preview.
  await ui.pick("Search Workspace");
  assert.equal(await ui.value(), "receive");
  await ui.retype("kingfisher");
  await waitFor(ui.activeTab, ["poem.txt"]);
  await ui.retype("plentiful");
  await waitFor(ui.activeTab, ["long.txt"]);
  await ui.closePicker();
  await waitFor(ui.tabs, ["net.c"]);
  await waitFor(ui.cursor, "Ln 3, Col 20 (7 selected)");
});

raceScenario("a preview that loads after the picker closed is never shown", async ({ ui, network }) => {
  await ui.pick("Search Workspace");
  const read = await network.pauseAt(/remoteFilesystem.*long\.txt/s);
  await ui.type("plentiful");
  await waitFor(read.isPaused, true);
  await ui.closePicker();
  await ui.newUntitledFile();
  const activeTabs = await ui.recordActiveTabs();
  await read.resume();

  // This file is read after the previewed one, and the search is a round trip through the extension after that.
  await ui.openFile("poem.txt");
  await ui.pick("Find in File", "kingfisher");
  await ui.press("Alt+A");
  await waitFor(ui.descriptions, ["line 1", "line 4", "≈1 line 2"]);
  assert.deepEqual(await activeTabs(), ["Untitled-1", "poem.txt"]);
});

raceScenario("a preview that opens late does not stay in front of a newer editor", async ({ ui, network }) => {
  await ui.openFile("long.txt");
  await ui.openFile("notes.txt");
  await ui.pick("Search Workspace");
  const show = await network.pauseAt(/\$tryShowTextDocument.*long\.txt/s);
  await ui.type("plentiful");
  await waitFor(show.isPaused, true);
  await ui.closePicker();
  await ui.newUntitledFile();
  const activeTabs = await ui.recordActiveTabs();
  await show.resume();

  // The request was already sent, and VS Code cannot cancel it.
  await waitFor(activeTabs, ["Untitled-1", "long.txt", "Untitled-1"]);
  await ui.editorHasFocus();
  assert.deepEqual(await ui.tabs(), ["long.txt", "notes.txt", "Untitled-1"]);
});

allCostsScenario("the picker's buttons and keys change the query", async ({ ui }) => {
  const click = async (name: RegExp) => {
    await ui.picker.getByLabel(name).click();
    await ui.picker.locator("input[type=text]:focus").waitFor();
  };
  await ui.pick("Search Workspace", "recieve");
  await waitFor(ui.labels, RECEIVERS);
  await click(/^Match Whole Word/);
  await waitFor(ui.labels, ["we recieve mail", "to receive is to wait"]);
  await click(/^Typos Allowed: auto/);
  await waitFor(ui.labels, ["we recieve mail"]);
  await ui.retype("rec[ie]+vemessage");
  await waitFor(ui.labels, /^No results/);
  await ui.press("Alt+R");
  await waitFor(ui.labels, [DEFINITION]);
  await ui.press("Alt+C");
  await waitFor(ui.labels, /^No results/);
  await ui.type("(");
  await waitFor(ui.labels, /unclosed group/);
  await ui.closePicker();
});

scenario("Go to Symbol tolerates a typo", async ({ ui }) => {
  await ui.pick("Go to Symbol", "recieve");
  await waitFor(ui.labels, ["receiveMessage"]);
  await ui.press("Enter");
  await waitFor(ui.activeTab, ["net.c"]);
  await waitFor(ui.cursor, "Ln 3, Col 27 (14 selected)");
});

scenario("Go to File tolerates a typo, and accepts a line number", async ({ ui }) => {
  await ui.pick("Go to File", "recieve");
  await waitFor(ui.labels, ["receiveMessage.txt"]);
  await waitFor(ui.descriptions, ["app/src"]);
  await ui.press("Enter");
  await waitFor(ui.activeTab, ["receiveMessage.txt"]);
  await ui.pick("Go to File", "long:120");
  await ui.press("Enter");
  await waitFor(ui.cursor, "Ln 120, Col 1");
});

scenario("typo matches appear in the built-in symbol picker, unless that is turned off", async ({ ui, code }) => {
  await ui.command("Go to Symbol in Workspace...");
  await waitFor(ui.value, "#");
  await ui.type("recieve");
  await waitFor(ui.labels, ["receiveMessage ≈recieve"]);
  await ui.press("Enter");
  await waitFor(ui.activeTab, ["net.c"]);
  await waitFor(ui.cursor, "Ln 3, Col 13");

  code.configure({ "nearmiss.workspaceSymbols": "off", "editor.lineNumbers": "off" });
  await waitFor(() => texts(ui.page.locator(".line-numbers")).then((numbers) => numbers.join("")), "");
  await ui.command("Go to Symbol in Workspace...");
  await waitFor(ui.value, /^#/);
  await ui.retype("#recieve");
  await waitFor(ui.labels, ["No matching workspace symbols"]);
  await ui.closePicker();
});

allCostsScenario("Find in File follows edits, steps through the matches and selects them all", async ({ ui }) => {
  await ui.openFile("net.c");
  await ui.pick("Find in File", "recieve");
  await waitFor(ui.labels, [DEFINITION]);
  await ui.closePicker();
  await waitFor(ui.highlights, 0);

  await ui.openFile("poem.txt");
  await ui.pick("Find in File", "kingfisher");
  await waitFor(ui.descriptions, ["line 1", "line 4", "≈1 line 2"]);
  await ui.press("Enter");
  await waitFor(ui.matches, "1 of 3 matches");
  await ui.editorHasFocus();
  await ui.press("F3");
  await waitFor(ui.cursor, "Ln 2, Col 12 (9 selected)");
  await ui.press("Shift+F3");
  await waitFor(ui.matches, "1 of 3 matches");
  await ui.press("Shift+F3");
  await waitFor(ui.matches, "3 of 3 matches");

  await ui.press("Control+End");
  await ui.type("kignfisher");
  await waitFor(ui.matches, "4 matches");
  await waitFor(ui.highlights, 4);
  await ui.press("Alt+Enter");
  await waitFor(ui.cursor, "4 selections (39 characters selected)");
  await ui.press("Escape", "Escape");
  await waitFor(ui.highlights, 0);
  await ui.discardEdits();
});

allCostsScenario("the side bar groups results, and works with keyboard and mouse", async ({ ui }) => {
  await ui.searchInView("recieve");
  await waitFor(ui.results, RECEIVERS);
  await waitFor(ui.counts, ["3 results in 3 files · 1 typo allowed"]);
  assert.deepEqual(await ui.files(), ["notes.txt", "net.c", "queue.txt"]);
  assert.deepEqual(await texts(ui.view.locator(".row mark")), ["recieve", "receive", "receive"]);
  assert.deepEqual(await texts(ui.view.locator(".cost")), ["exact", "≈1", "≈1"]);

  await ui.press("ArrowDown");
  await waitFor(ui.activeTab, ["notes.txt"]);
  await ui.press("ArrowLeft", "ArrowLeft");
  await waitFor(ui.results, RECEIVERS.slice(1));
  await ui.press("ArrowDown", "ArrowDown", "Enter");
  await waitFor(ui.activeTab, ["net.c"]);
  await waitFor(ui.cursor, "Ln 3, Col 20 (7 selected)");
  await ui.editorHasFocus();

  await ui.view.getByText("is to wait").click();
  await waitFor(ui.activeTab, ["queue.txt"]);
  await waitFor(ui.highlights, 1);

  await ui.command("Nearmiss: Search in Side Bar");
  await waitFor(() => ui.pattern.inputValue(), "receive");
});

allCostsScenario("the side bar's options narrow the search, and a pattern error is shown inline", async ({ ui }) => {
  await ui.searchInView("recieve");
  await ui.view.getByLabel("Toggle Search Details").click();
  await ui.view.getByLabel("files to include").fill(".txt");
  await waitFor(ui.files, ["notes.txt", "queue.txt"]);
  await ui.view.getByLabel("files to exclude").fill("./{notes,other}.txt");
  await waitFor(ui.files, ["queue.txt"]);
  await ui.page.getByRole("button", { name: "Clear Search Results" }).click();
  await waitFor(ui.counts, []);

  await ui.searchInView("RECEIVE_MESSAGE");
  await waitFor(ui.counts, /^No results/);
  await ui.view.getByLabel("weights").selectOption("code");
  await waitFor(ui.results, [DEFINITION]);
  await ui.view.getByLabel("weights").selectOption("none");

  await ui.searchInView("rec(eive");
  await ui.press("Alt+R");
  await waitFor(() => texts(ui.view.getByRole("alert")), /unclosed group/);
  assert.deepEqual(await texts(ui.view.locator(".error mark")), ["("]);
  await ui.press("Alt+R");
  await waitFor(() => ui.view.getByRole("alert").count(), 0);
});

allCostsScenario("the side bar updates on unsaved edits, untitled buffers and the disk", async ({ ui, root }) => {
  await ui.searchInView("unsaved thought");
  await waitFor(ui.counts, /^No results/);
  await ui.openFile("notes.txt");
  await ui.type("an unsaevd thought ");
  await waitFor(ui.results, ["an unsaevd thought we recieve mail"]);
  await ui.newUntitledFile();
  await ui.type("unsaved thought");
  await waitFor(ui.files, ["Untitled-1", "notes.txt"]);

  await ui.pick("Search Workspace", "unsaved thought");
  await waitFor(ui.descriptions, ["Untitled-1:1", "≈1 app/notes.txt:1"]);
  await ui.press("Enter");
  await waitFor(ui.cursor, "Ln 1, Col 16 (15 selected)");
  await ui.discardEdits();
  await ui.discardEdits();
  await waitFor(ui.files, []);

  fs.writeFileSync(`${root}/lib/new.txt`, "unsaved thoughts, saved\n");
  await waitFor(ui.files, ["new.txt"]);
});

scenario("truncated results and skipped files are reported", async ({ ui, code }) => {
  code.configure({ "nearmiss.maxResults": 100, "nearmiss.maxFileSize": 0.5 });
  await ui.searchInView("plentiful");
  await waitFor(ui.counts, /^100 results in 1 file/);
  await ui.view.getByText("1 file skipped").click();
  await waitFor(() => texts(ui.view.getByRole("listitem")), /^app\/huge.log: .*maxFileSize/);
  await ui.view.getByText("Show more").click();
  await waitFor(ui.counts, /^300 results in 1 file/);
  assert.equal(await ui.view.getByText("Show more").isVisible(), false);

  await ui.view.getByRole("tree").press("End");
  await waitFor(async () => (await ui.results()).at(-1), "plentiful 300");
  await waitFor(ui.cursor, "Ln 300, Col 10 (9 selected)");
});

allCostsScenario("files.exclude and search.exclude apply per workspace folder", async ({ ui, code }) => {
  await ui.searchInView("concealed");
  await waitFor(ui.files, ["made.in", "private.txt", "lone.out"]);
  code.configure({ "search.exclude": { "**/node_modules": false, "**/*.in": true } });
  await waitFor(ui.files, ["b.txt", "private.txt", "lone.out"]);
  code.configure({});
  await waitFor(ui.files, ["made.in", "private.txt", "lone.out"]);
});

scenario("source text and file names are not rendered as markup", async ({ ui }) => {
  await ui.searchInView("hostile");
  await waitFor(ui.results, [HOSTILE_LINE]);
  assert.deepEqual(await ui.files(), [HOSTILE_NAME]);
  const policy = await ui.view.locator("meta[http-equiv=Content-Security-Policy]").getAttribute("content");
  assert.match(policy ?? "", /^default-src 'none';/);
  assert.doesNotMatch(policy ?? "", /unsafe/);

  await ui.pick("Search Workspace", "hostile");
  await waitFor(ui.labels, [HOSTILE_LINE]);
  await waitFor(ui.descriptions, [`app/${HOSTILE_NAME}:1`]);
  await ui.closePicker();
  await ui.pick("Go to File", "onerror");
  await waitFor(ui.labels, [HOSTILE_NAME]);
  await ui.closePicker();
});

allCostsScenario("a crashed server restarts, with the unsaved text and the standing query", async ({ ui, code }) => {
  await ui.openFile("poem.txt");
  await ui.type("kingfishr ");
  await ui.pick("Find in File", "kingfisher");
  await ui.press("Enter");
  await waitFor(ui.matches, /of 4 matches/);
  await ui.editorHasFocus();

  const [crashed] = code.servers();
  assert.ok(crashed);
  process.kill(crashed, "SIGKILL");
  await waitFor(() => code.servers().filter((pid) => pid !== crashed).length, 1);
  await ui.press("Control+End");
  await ui.type("kingfisher");
  await waitFor(ui.matches, "5 matches");
  await ui.discardEdits();
});

allCostsScenario("Restart Server replaces the process", async ({ ui, code }) => {
  const [old] = code.servers();
  assert.ok(old);
  await ui.command("Nearmiss: Restart Server");
  await waitFor(() => code.servers().map((pid) => pid === old), [false]);
  await ui.searchInView("recieve");
  await waitFor(ui.results, RECEIVERS);
});

scenario("a server that cannot start is reported, and correcting the setting starts it", async ({ ui, code, root }) => {
  code.configure({ "nearmiss.serverPath": `${root}/absent` });
  await waitFor(ui.health, /has stopped/);
  await ui.pick("Search Workspace", "recieve");
  await waitFor(ui.labels, /absent\) is not running/);
  await ui.closePicker();
  code.configure({});
  await waitFor(ui.health, /Indexed/);
});

allCostsScenario("a workspace chooses the executable only once it is trusted", async ({ ui, code, marker }) => {
  assert.equal(fs.existsSync(marker), false);
  await ui.command("Workspaces: Manage Workspace Trust");
  await ui.page
    .getByRole("button", { name: /^Trust/ })
    .first()
    .click();
  await waitFor(() => fs.existsSync(marker), true);
  await waitFor(() => code.servers(), []);
  await ui.page
    .locator(".monaco-modal-editor-block")
    .getByRole("button", { name: /^Close/ })
    .click();
  await ui.pick("Search Workspace", "recieve");
  await waitFor(ui.labels, RECEIVERS);
  await ui.closePicker();
});
