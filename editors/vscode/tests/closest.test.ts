// End-to-end tests of the defaults: the closest matches, the most relevant first, and the choice of spellings.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { allCostsScenario, scenario } from "./scenario";
import { writeSpy } from "./spy";
import { waitFor } from "./support";
import { texts, type Workbench } from "./workbench";

const ROUTES = ["last route", "route and routing"];
const sorted = (read: () => Promise<string[]>) => async () => (await read()).sort();

async function openSpellings(ui: Workbench, expected: string[]): Promise<void> {
  await ui.press("Alt+S");
  await waitFor(ui.title, ["Spellings"]);
  await waitFor(ui.labels, expected);
}

scenario("a picker shows the closest matches, and one key shows the rest", async ({ ui }) => {
  await ui.pick("Search Workspace", "route");
  await waitFor(ui.prompt, "Alt+A: 2 near matches · Alt+S: spellings");
  await waitFor(sorted(ui.labels), ROUTES);
  await ui.press("Alt+A");
  await waitFor(sorted(ui.labels), [...ROUTES, "routing only"]);
  await waitFor(ui.prompt, "Showing all spellings for route · Alt+A: closest only · Alt+S: spellings");
  await ui.picker.getByLabel(/^Show All Near Matches/).click();
  await waitFor(sorted(ui.labels), ROUTES);
  await ui.picker.locator("input[type=text]:focus").waitFor();

  await ui.retype("sesion");
  await waitFor(ui.prompt, "Showing session for sesion · also permissions (1) · Alt+S: spellings");
  const labels = await ui.labels();
  assert.deepEqual([labels[0], labels.at(-1)], ["def session(): pass", "see the permissions"]);

  await ui.retype("nothnig");
  await waitFor(ui.prompt, "Showing nothing for nothnig");
  await ui.retype("plentiful");
  await waitFor(ui.title, /the best 100 results/);
  await waitFor(ui.prompt, "");
});

scenario("a picker's spellings narrow and widen the list", async ({ ui }) => {
  await ui.pick("Search Workspace", "route");
  await openSpellings(ui, ["route", "routi"]);
  assert.deepEqual(await ui.descriptions(), ["2 matches", "≈1 2 matches, as in routing"]);
  await ui.press("Escape");
  await waitFor(sorted(ui.labels), ROUTES);
  await waitFor(ui.prompt, /^Alt\+A: 2 near matches/);

  await openSpellings(ui, ["route", "routi"]);
  await ui.press("ArrowDown", "ArrowDown", "Space", "Enter");
  await waitFor(ui.prompt, /^Showing route, routi for route/);
  await waitFor(sorted(ui.labels), [...ROUTES, "routing only"]);

  await openSpellings(ui, ["route", "routi"]);
  await ui.press("ArrowDown", "ArrowDown", "Enter");
  await waitFor(ui.prompt, /^Showing routi for route · Alt\+A: 2 more matches/);
  await waitFor(sorted(ui.labels), ["route and routing", "routing only"]);

  // Another pattern starts from its closest matches.
  await ui.retype("recieve");
  await waitFor(ui.labels, ["we recieve mail"]);
  await ui.press("Enter");
  await waitFor(ui.cursor, "Ln 1, Col 11 (7 selected)");
});

scenario("Find in File highlights and selects only what is shown", async ({ ui }) => {
  await ui.openFile("urls.txt");
  await ui.pick("Find in File", "route");
  await waitFor(ui.prompt, /^Alt\+A: 2 near matches/);
  await ui.press("Alt+Enter");
  await waitFor(ui.cursor, "2 selections (10 characters selected)");
  await waitFor(ui.highlights, 2);
  await waitFor(ui.matchesHint, "2 near matches (Alt+A)");

  await ui.editorHasFocus();
  await ui.press("Control+End");
  await ui.type("routine");
  await waitFor(ui.matchesHint, "3 near matches (Alt+A)");
  await ui.press("Alt+A");
  await waitFor(ui.matches, "5 matches");
  await ui.press("Alt+A");
  await waitFor(ui.matches, "2 matches");

  await ui.pick("Find in File", "route");
  await openSpellings(ui, ["route", "routi"]);
  await ui.press("ArrowDown", "ArrowDown", "Enter");
  await waitFor(ui.prompt, /^Showing routi for route/);
  await ui.press("Alt+Enter");
  await waitFor(ui.cursor, "3 selections (15 characters selected)");
  await waitFor(ui.matchesHint, "Showing routi for route · 2 more matches (Alt+A)");
  await ui.discardEdits();
});

scenario("the side bar shows the closest matches, and its spellings narrow and widen them", async ({ ui }) => {
  await ui.searchInView("route");
  await waitFor(ui.leftOut, ["2 near matches (Alt+A)"]);
  await waitFor(ui.marks, ["route", "route"]);
  assert.deepEqual(await ui.showing(), []);
  assert.deepEqual(await texts(ui.view.locator(".cost")), ["", ""]);
  await ui.press("Alt+A");
  await waitFor(ui.marks, ["route", "routi", "route", "routi"]);
  await ui.view.getByText("Closest only").click();
  await waitFor(ui.leftOut, ["2 near matches (Alt+A)"]);

  await ui.press("Alt+S");
  await waitFor(ui.spellings, ["✓ route 2", "routi in routing 2"]);
  await ui.press("ArrowDown", "Space");
  await waitFor(ui.showing, ["Showing route, routi for route"]);
  await waitFor(ui.marks, ["route", "routi", "route", "routi"]);
  await ui.press("Enter");
  await waitFor(ui.marks, ["routi", "routi"]);

  await ui.searchInView("sesion");
  await waitFor(ui.spellings, ["✓ session 3", "✓ ssion in permissions 1"]);
  assert.deepEqual(await ui.showing(), ["Showing session for sesion"]);
  // Files are ordered by their best hit, and their lines as in the file.
  assert.deepEqual(await ui.files(), ["web.py", "about.txt"]);
  assert.deepEqual((await ui.results()).slice(0, 3), ["# a session ends", "def session(): pass", "# one more session"]);
  await ui.view.getByRole("checkbox", { name: /permissions/ }).click();
  await waitFor(ui.files, ["web.py"]);
  await waitFor(ui.leftOut, ["1 more match (Alt+A)"]);
});

scenario("an empty side bar has no spellings to list", async ({ ui }) => {
  await ui.searchInView("sesion");
  await waitFor(ui.spellings, ["✓ session 3", "✓ ssion in permissions 1"]);
  await ui.press("Control+A", "Backspace");
  await waitFor(ui.showing, []);
  await ui.press("Alt+S");
  assert.deepEqual([await ui.showing(), await ui.spellings()], [[], []]);
});

scenario("Select All Matches waits for the first matches", async ({ ui, code }) => {
  await ui.openFile("urls.txt");
  await ui.pick("Find in File");
  const servers = code.servers();
  assert.equal(servers.length, 1);
  for (const pid of servers) process.kill(pid, "SIGSTOP");
  try {
    await ui.type("route");
    await ui.press("Alt+Enter");
  } finally {
    for (const pid of servers) process.kill(pid, "SIGCONT");
  }
  await waitFor(ui.cursor, "2 selections (10 characters selected)");
});

scenario("hits do not wait for the counts, and the next key cancels them first", async ({ ui, code, root }) => {
  const { executable, events } = writeSpy(root);
  code.configure({ "nearmiss.serverPath": executable });
  await waitFor(events, ["started"]);
  await waitFor(ui.health, /Indexed \d+ files/);
  const check = async (hits: () => Promise<unknown[]>) => {
    await waitFor(() => events().slice(-2), ["hits routi", "count routi"]);
    await waitFor(async () => (await hits()).length, 2);
    const before = events().length;
    await ui.type("n");
    await waitFor(() => events().slice(before), ["cancel routi", "search routin", "hits routin", "count routin"]);
  };

  await ui.openFile("urls.txt");
  for (const title of ["Search Workspace", "Find in File"]) {
    await ui.pick(title);
    await ui.page.keyboard.insertText("routi");
    await check(ui.labels);
    await ui.closePicker();
    await waitFor(() => events().at(-1), "cancel routin");
  }
  await ui.searchInView("");
  await ui.page.keyboard.insertText("routi");
  await check(ui.results);
});

scenario("a closer match in an excluded file does not hide the others", async ({ ui }) => {
  await ui.pick("Search Workspace", "cormorant");
  await waitFor(ui.prompt, "Showing cormorent for cormorant");
  await waitFor(ui.descriptions, ["≈1 lib/birds.txt:1"]);
});

scenario("the current and recent files come first, and a preview is no visit", async ({ ui }) => {
  const first = (read: () => Promise<string[]>) => async () => (await read())[0];
  await ui.openFile("nest.py");
  await ui.pick("Search Workspace", "heron");
  await waitFor(first(ui.descriptions), "app/west/twin.py:1");
  await waitFor(ui.activeTab, ["twin.py"]);
  await ui.closePicker();
  await waitFor(ui.activeTab, ["nest.py"]);
  await ui.pick("Go to Symbol", "heron");
  await waitFor(first(ui.descriptions), "app/west/twin.py:1");
  await ui.closePicker();
  await waitFor(ui.activeTab, ["nest.py"]);
  await ui.pick("Go to File", "twin");
  await waitFor(first(ui.descriptions), "app/west");
  await ui.closePicker();

  await ui.openFile("urls.txt");
  await ui.openFile("poem.txt");
  await ui.pick("Go to File");
  await waitFor(async () => (await ui.labels()).slice(0, 3), ["poem.txt", "urls.txt", "nest.py"]);
  await ui.closePicker();

  // The side bar keeps its order when a result is opened and the search runs again.
  await ui.openFile("nest.py");
  await ui.searchInView("heron");
  const folders = () => texts(ui.view.locator(".row .folder"));
  await waitFor(folders, ["app/west", "app/east", "app/north"]);
  await ui.view.locator(".row.result").last().dblclick();
  await waitFor(ui.activeTab, ["twin.py"]);
  await ui.editorHasFocus();
  await ui.press("Control+End");
  await ui.type("# heron");
  await waitFor(ui.counts, /^4 results/);
  assert.equal((await folders())[0], "app/west");
  await ui.discardEdits();
});

scenario("spellings are not rendered as markup", async ({ ui, root }) => {
  const [text, typo] = ["<b>$(zap)[a](command:b)c", "<b>$(zap)[a](commnd:b)c"];
  fs.writeFileSync(`${root}/lib/markup.txt`, `${text}\n`);
  await ui.searchInView(typo);
  await waitFor(ui.showing, [`Showing ${text} for ${typo}`]);
  await ui.press("Alt+S");
  await waitFor(ui.spellings, [`✓ ${text} 1`]);

  await ui.openFile("markup.txt");
  await ui.pick("Find in File", typo);
  await waitFor(async () => (await ui.prompt()).replaceAll("\u200b", ""), `Showing ${text} for ${typo}`);
  await waitFor(ui.matchesHint, `Showing ${text} for ${typo}`);
  await openSpellings(ui, [text]);
});

allCostsScenario("with the setting off, every cost is listed by path, until it is turned on", async ({ ui, code }) => {
  await ui.pick("Search Workspace", "sesion");
  await waitFor(ui.labels, ["see the permissions", "# a session ends", "def session(): pass", "# one more session"]);
  assert.equal(await ui.prompt(), "");
  assert.equal(await ui.picker.getByLabel(/^Show All Near Matches/).count(), 0);
  await ui.closePicker();

  await ui.searchInView("route");
  await waitFor(ui.marks, ["route", "routi", "route", "routi"]);
  assert.deepEqual(await ui.leftOut(), []);
  code.configure({ "nearmiss.closest": true });
  await waitFor(ui.marks, ["route", "route"]);
});
