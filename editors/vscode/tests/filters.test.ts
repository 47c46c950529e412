// End-to-end tests of which files are searched, how they are read, and why a search finds nothing.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { writeFiles } from "./fixture";
import { scenario } from "./scenario";
import { waitFor } from "./support";
import { texts } from "./workbench";

/** "これは日本語の文章です。検索 osprey" in Shift-JIS. */
const JAPANESE = Buffer.from("82b182ea82cd93fa967b8cea82cc95b68fcd82c582b781428c9f8df5206f73707265790a", "hex");

scenario("files to include takes a root's name, a path below it and an absolute path", async ({ ui, root }) => {
  writeFiles(root, { "app/a.txt": "osprey", "app/src/b.py": "osprey", "lib/src/c.rs": "osprey" });
  writeFiles(root, { "app/bin/d.txt": "osprey", "lib/gen/e.txt": "osprey" });
  await ui.pasteInView("osprey");
  await waitFor(ui.sortedFiles, ["a.txt", "b.py", "c.rs", "d.txt"]);
  await ui.press("Control+Shift+J");
  const cases: [string, string[]][] = [
    ["./app", ["a.txt", "b.py", "d.txt"]],
    ["./app/src", ["b.py"]],
    [`${root}/lib`, ["c.rs"]],
    [`./app/*.txt, ${root}/lib/src/*.rs`, ["a.txt", "c.rs"]],
    [root, ["a.txt", "b.py", "c.rs", "d.txt"]],
    ["/bin", ["d.txt"]],
    ["./lib/gen", ["e.txt"]],
    ["./src", ["b.py", "c.rs"]],
  ];
  for (const [include, files] of cases) {
    await ui.field("files to include").fill(include);
    await waitFor(ui.sortedFiles, files);
  }
  await ui.field("files to exclude").fill("./app");
  await waitFor(ui.files, ["c.rs"]);
  await ui.field("files to include").fill(`${root}/state`);
  await ui.view.getByText("1 file skipped").click();
  await waitFor(() => texts(ui.view.getByRole("listitem")), /outside the workspace/);
});

scenario("Find in Folder, and searching the selection from the editor's menu", async ({ ui, root }) => {
  writeFiles(root, { "lib/[a,b]/in.txt": "kingfisher" });
  await ui.openFile("poem.txt");
  await ui.press("Control+ArrowRight", "ArrowRight", "Control+Shift+ArrowRight");
  await ui.press("Shift+F10");
  await ui.chooseInMenu("Search Selection with Nearmiss");
  await waitFor(ui.sortedFiles, ["in.txt", "poem.txt"]);

  await ui.openFile("in.txt");
  await ui.command("File: Reveal Active File in Explorer View");
  await ui.page.getByRole("treeitem", { name: "[a,b]", exact: true }).click({ button: "right" });
  await ui.chooseInMenu("Find in Folder with Nearmiss...");
  await waitFor(ui.files, ["in.txt"]);
  assert.equal(await ui.field("files to include").inputValue(), "./lib/[[]a[,]b]");
});

scenario("the side bar searches only open editors, or only some file types", async ({ ui, root }) => {
  writeFiles(root, { "app/a.txt": "osprey", "app/b.py": "osprey", "lib/c.rs": "osprey" });
  await ui.openFile("a.txt");
  await ui.pasteInView("osprey");
  await ui.view.getByLabel("Toggle Search Details").click();
  await ui.view.getByLabel("Search only in Open Editors").click();
  await waitFor(ui.files, ["a.txt"]);
  await ui.command("View: Close All Editors");
  await waitFor(ui.files, []);
  await ui.view.getByLabel("Search only in Open Editors").click();

  await ui.field("file types").fill("python, rust");
  await waitFor(ui.sortedFiles, ["b.py", "c.rs"]);
  await ui.field("file types").fill(".rs");
  await waitFor(() => texts(ui.view.getByRole("alert")), /".rs" is not a file type. "rust" includes/);
  await ui.field("file types").fill("!py");
  await waitFor(ui.sortedFiles, ["a.txt", "c.rs"]);
  await ui.view.getByLabel("Choose from a List").click();
  await waitFor(ui.title, ["File Types"]);
  await ui.type("*.rs");
  await ui.picker.getByText("rust", { exact: true }).click();
  await ui.picker.getByRole("button", { name: "OK" }).click();
  await waitFor(ui.files, ["c.rs"]);
  assert.equal(await ui.field("file types").inputValue(), "rust, !py");
});

scenario("a Shift-JIS file opens in that encoding, and keeps its results", async ({ ui, root }) => {
  writeFiles(root, { "app/one.txt": JAPANESE, "lib/two.txt": JAPANESE });
  await ui.pasteInView("日本語");
  await waitFor(ui.files, ["one.txt", "two.txt"]);
  await ui.press("ArrowDown", "Enter");
  await waitFor(ui.cursor, "Ln 1, Col 7 (3 selected)");
  await waitFor(ui.encoding, "Shift JIS");
  await ui.editorHasFocus();
  await ui.press("Control+End");
  await ui.type("日本語");
  await waitFor(ui.counts, /^3 results in 2 files/);
  await ui.discardEdits();

  await ui.pasteInPicker("Search Workspace", "osprey");
  await waitFor(ui.title, /2 results/);
  await waitFor(ui.descriptions, ["app/one.txt:1", "lib/two.txt:1"]);
  await ui.press("ArrowDown");
  await waitFor(ui.activeTab, ["two.txt"]);
  await ui.press("Enter");
  await waitFor(ui.cursor, "Ln 1, Col 22 (6 selected)");
  await waitFor(ui.encoding, "Shift JIS");
});

scenario("a language's encoding wins, and Escape restores a preview tab's encoding", async ({ ui, code, root }) => {
  // "café déjà" in CP850.
  writeFiles(root, {
    "app/one.txt": JAPANESE,
    "app/dos.bat": Buffer.from("rem caf\x82 d\x82j\x85 wagtail\n", "latin1"),
  });
  code.configure({ "[bat]": { "files.encoding": "cp850" } });
  await ui.pasteInView("日本語");
  await waitFor(ui.files, ["one.txt"]);
  await ui.press("ArrowDown");
  await waitFor(ui.encoding, "Shift JIS");
  // Until then, the extension keeps the document open.
  await Promise.all([ui.page.waitForEvent("load"), ui.command("Developer: Reload Window")]);
  await waitFor(ui.files, ["one.txt"]);

  await ui.pasteInPicker("Search Workspace", "wagtail");
  await waitFor(ui.activeTab, ["dos.bat"]);
  await waitFor(ui.encoding, "CP 850");
  await ui.closePicker();
  await waitFor(ui.activeTab, ["one.txt"]);
  await waitFor(ui.encoding, "Shift JIS");
});

scenario("ignore files, links and odd exclude keys count as in the built-in search", async ({ ui, code, root }) => {
  writeFiles(root, { ".gitignore": "parent.txt", "state/git/ignore": "global.txt", "app/.gitignore": "own.txt" });
  const names = ["app/own.txt", "app/parent.txt", "app/global.txt", "shared/linked.txt", "app/gen/made.txt"];
  writeFiles(root, Object.fromEntries(names.map((name) => [name, "osprey"])));
  fs.symlinkSync(`${root}/shared`, `${root}/app/link`);
  await ui.pasteInView("osprey");
  await waitFor(ui.sortedFiles, ["global.txt", "linked.txt", "made.txt", "parent.txt"]);
  await ui.command("Search: Find in Files");
  await ui.page.locator(".search-widget textarea").first().fill("osprey");
  await ui.press("Enter");
  const builtIn = async () => (await texts(ui.page.locator(".filematch .label-name"))).sort();
  await waitFor(builtIn, ["global.txt", "linked.txt", "made.txt", "parent.txt"]);

  await ui.command("Nearmiss: Search in Side Bar");
  const odd = { "search.exclude": { "gen\\made.txt": true, "{a,b": true, "trailing\\": true, "[z-a]": true } };
  code.configure({ ...odd, "search.useParentIgnoreFiles": true });
  await waitFor(ui.sortedFiles, ["global.txt", "linked.txt"]);
  code.configure({ ...odd, "search.useGlobalIgnoreFiles": true, "search.followSymlinks": false });
  await waitFor(ui.sortedFiles, ["parent.txt"]);
});

scenario("an empty result says why, and offers the remedy", async ({ ui, root }) => {
  writeFiles(root, { "app/.gitignore": "build/", "app/build/out.txt": "osprey" });
  const reasons = () => texts(ui.view.locator(".reasons p"));
  await ui.pasteInView("osprey");
  await waitFor(reasons, [
    "A match in app/build/out.txt:1 is hidden by `build/` in app/.gitignore. Search ignored files",
  ]);
  await ui.view.getByText("Search ignored files").click();
  await waitFor(ui.files, ["out.txt"]);
  assert.deepEqual(await reasons(), []);
  await ui.view.getByLabel("Use Exclude Settings").click();

  await ui.field("files to include").fill("./app");
  await waitFor(reasons, /hidden by `build\/`/);

  await ui.field("files to include").fill("*.md");
  await ui.pasteInView("mial");
  await waitFor(reasons, /Allow 1 typo, and clear the filters$/);
  await ui.retype("mail");
  await waitFor(reasons, ["The filters hide a match in app/notes.txt:1. Clear the filters"]);
  await ui.view.getByText("Clear the filters").click();
  await waitFor(ui.files, ["notes.txt"]);

  await ui.pasteInPicker("Search Workspace", "mial");
  await waitFor(ui.labels, ["No results", "Allow 1 typo"]);
  assert.equal((await ui.descriptions())[1], "The nearest match is “mail” in app/notes.txt:1.");
  await ui.press("ArrowDown", "Enter");
  await waitFor(ui.labels, ["we recieve mail"]);
});
