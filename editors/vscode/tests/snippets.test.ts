// End-to-end tests of patterns that cross lines, and of the marks on what differs.
import assert from "node:assert/strict";
import { writeFiles } from "./fixture";
import { scenario } from "./scenario";
import { waitFor } from "./support";
import { texts } from "./workbench";

/** It has 42 characters besides its white space. */
const BLOCK = "if (ready) {\n    start_all(workers, queue_sizes);\n}\n";
const COPIES = {
  "app/origin.c": BLOCK,
  "app/flat.c": "\nif(raedy){ start_all(workers,queue_sizes); }\n",
  "lib/drifted.c": "\r\n\r\n\tif (ready)\r\n\t{\r\n\t\tstart_all(walkers, queue_size);\r\n\t}\r\n",
  "lib/distant.c": "if (ready) { begin_all(workers, queue_sizes); }\n",
};

scenario("Find Similar Code lists the near copies of a selection, and marks what differs", async ({ ui, root }) => {
  writeFiles(root, COPIES);
  await ui.openFile("origin.c");
  await ui.press("Control+A", "Shift+F10");
  await ui.chooseInMenu("Find Similar Code");
  await waitFor(ui.counts, ["3 results in 3 files · 90% similar or more"]);
  assert.deepEqual(await ui.files(), ["origin.c", "flat.c", "drifted.c"]);
  assert.deepEqual(await ui.costs(), ["100%", "97%", "92%"]);
  assert.deepEqual(await ui.underlined(), ["ae", "al", ""]);

  await ui.view.getByText("kers, queue_size)").click();
  await waitFor(ui.activeTab, ["drifted.c"]);
  await waitFor(ui.editMarks, ["gap", "under"]);
  await waitFor(ui.cursor, "Ln 3, Col 5");
  await ui.press("Alt+K");
  await waitFor(ui.costs, ["100%", "97%", "92%", "88%"]);

  // A single line is a snippet too, until it is replaced.
  await ui.openFile("flat.c");
  await ui.press("ArrowDown", "Shift+End", "Alt+M", "S");
  await waitFor(ui.files, /^flat.c,origin.c,drifted.c/);
  await ui.pasteInView("recieve");
  await waitFor(ui.counts, /1 typo allowed/);
});

scenario("pasted lines are a snippet, and a regex with a line end crosses lines", async ({ ui, root }) => {
  writeFiles(root, COPIES);
  await ui.pick("Search Workspace");
  await ui.page.evaluate((text) => navigator.clipboard.writeText(text), BLOCK);
  await ui.press("Control+V");
  await waitFor(ui.descriptions, ["100% app/origin.c:1", "97% app/flat.c:2", "92% lib/drifted.c:3"]);
  assert.deepEqual((await ui.pickerMarks()).sort(), ["ae", "al"]);
  await ui.press("ArrowDown");
  await waitFor(ui.editMarks, ["under"]);
  await ui.retype("mail");
  await waitFor(ui.descriptions, ["app/notes.txt:1"]);
  await ui.closePicker();

  await ui.pasteInView("if (set) {\n  start_all(worker, queue_size);\n}");
  await waitFor(() => texts(ui.view.locator(".reasons p")), /^The nearest match is 8\d% similar in .* Allow 20%/);
  await ui.pasteInView("dives\\n.*waits");
  await ui.press("Alt+R");
  await waitFor(ui.results, ["…kingfisher dives a kingfsher waits"]);
  await ui.press("ArrowDown", "Enter");
  await waitFor(ui.cursor, "Ln 2, Col 18 (23 selected)");
});

scenario("Find in File follows a selected snippet through edits, and typos are marked", async ({ ui, root }) => {
  writeFiles(root, { "app/twice.c": BLOCK + BLOCK.replace("ready", "raedy") });
  await ui.openFile("twice.c");
  await ui.press("Shift+ArrowDown", "Shift+ArrowDown", "Shift+ArrowDown");
  await ui.pick("Find in File");
  await waitFor(ui.descriptions, ["100% line 1", "97% line 4"]);
  await ui.press("Enter");
  await ui.editorHasFocus();
  await waitFor(ui.editMarks, ["under"]);
  await ui.press("Control+Home", "ArrowDown", "End", "ArrowLeft", "Backspace");
  await waitFor(ui.editMarks, ["gap", "under"]);
  await ui.press("Home");
  await ui.type("########");
  await waitFor(ui.matches, "1 match");
  await ui.discardEdits();

  await ui.pasteInView("kingfishar");
  await ui.press("Alt+A");
  await waitFor(ui.underlined, ["e", "e", "", "e"]);
});
