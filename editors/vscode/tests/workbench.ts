import { type Browser, chromium, type FrameLocator, type Locator, type Page } from "playwright-core";
import { TIMEOUT_MS, required, until, waitFor } from "./support";

export function launchBrowser(): Promise<Browser> {
  // Playwright itself turns off the sandbox, syncing, updates and background networking.
  const offline = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
  return chromium.launch({
    executablePath: required("CHROMIUM"),
    args: ["--disable-gpu", ...offline],
    timeout: TIMEOUT_MS,
  });
}

/** The text of each element, with whitespace normalized. */
export async function texts(locator: Locator): Promise<string[]> {
  return (await locator.allTextContents()).map((text) => text.replace(/\s+/g, " ").trim());
}

/** A page object for the VS Code window. */
export class Workbench {
  readonly picker: Locator;
  readonly view: FrameLocator;
  readonly pattern: Locator;

  private constructor(readonly page: Page) {
    this.picker = page.locator(".quick-input-widget");
    this.view = page.frameLocator("iframe.webview").frameLocator("#active-frame");
    this.pattern = this.view.getByPlaceholder("Search");
  }

  /** Creates a blank window that shares no storage with any other. */
  static async create(browser: Browser): Promise<Workbench> {
    const page = await browser.newPage({
      viewport: { width: 1100, height: 680 },
      reducedMotion: "reduce",
      permissions: ["clipboard-read", "clipboard-write"],
    });
    page.setDefaultTimeout(TIMEOUT_MS);
    return new Workbench(page);
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async type(text: string): Promise<void> {
    await this.page.keyboard.type(text);
  }

  /** Runs a command from the palette. */
  async command(title: string): Promise<void> {
    await this.quickOpen(`>${title}`, title);
  }

  /** Opens one of the extension's pickers, and replaces its initial value. */
  async pick(title: string, text?: string): Promise<void> {
    await this.command(`Nearmiss: ${title}`);
    await waitFor(this.title, new RegExp(`^${title}`));
    if (text !== undefined) await this.retype(text);
  }

  async retype(text: string): Promise<void> {
    await this.press("Control+A");
    await this.type(text);
  }

  async closePicker(): Promise<void> {
    await this.press("Escape");
    await this.picker.waitFor({ state: "hidden" });
  }

  async openFile(name: string): Promise<void> {
    await this.quickOpen(name, name);
    await waitFor(this.activeTab, [name]);
    await this.editorHasFocus();
    await this.press("Control+Home");
  }

  async newUntitledFile(): Promise<void> {
    await this.command("File: New Untitled Text File");
    await waitFor(this.activeTab, ["Untitled-1"]);
    await this.editorHasFocus();
  }

  async discardEdits(): Promise<void> {
    const { length } = await this.tabs();
    await this.command("View: Revert and Close Editor");
    await waitFor(async () => (await this.tabs()).length, length - 1);
  }

  /** Records each tab that is active from now on, however briefly. Returns a function that reads the list. */
  async recordActiveTabs(): Promise<() => Promise<string[]>> {
    const recorded = await this.page.locator(".part.editor").evaluateHandle((part) => {
      const names: string[] = [];
      const record = () => {
        const name = part.querySelector<HTMLElement>(".tab.active")?.dataset.resourceName;
        if (name && name !== names.at(-1)) names.push(name);
      };
      record();
      new MutationObserver(record).observe(part, { attributes: true, childList: true, subtree: true });
      return names;
    });
    return () => recorded.jsonValue();
  }

  async editorHasFocus(): Promise<void> {
    await this.page.locator(".editor-instance .monaco-editor.focused").waitFor();
  }

  /** Goes to the side bar's view, and types a pattern. */
  async searchInView(pattern: string): Promise<void> {
    if (await this.page.locator("iframe.webview").isVisible()) await this.pattern.click();
    else await this.command("Nearmiss: Search in Side Bar");
    await this.pattern.and(this.view.locator(":focus")).waitFor();
    await this.retype(pattern);
  }

  /** Enters a pattern at once. Typed, its first letters could give the same list, which the last key then resets. */
  async pasteInView(pattern: string): Promise<void> {
    await this.searchInView("");
    await this.page.keyboard.insertText(pattern);
  }

  async pasteInPicker(title: string, text: string): Promise<void> {
    await this.pick(title, "");
    await this.page.keyboard.insertText(text);
  }

  /** One of the side bar's filters. */
  field(label: string): Locator {
    return this.view.getByRole("textbox", { name: label });
  }

  /** A menu ignores clicks for a moment after it opens, but not keys. */
  async chooseInMenu(label: string): Promise<void> {
    const item = this.page.getByRole("menuitem").filter({ has: this.page.getByText(label, { exact: true }) });
    await item.hover();
    await this.press("Enter");
    await item.waitFor({ state: "hidden" });
  }

  readonly clipboard = () => this.page.evaluate(() => navigator.clipboard.readText());
  readonly encoding = () => this.statusItem("status.editor.encoding");
  readonly pickerMarks = () => texts(this.picker.locator(".highlight"));
  readonly title = () => texts(this.picker.locator(".quick-input-title"));
  readonly prompt = async () => (await texts(this.picker.locator(".quick-input-message:visible"))).join();
  readonly value = () => this.picker.locator("input[type=text]").inputValue();
  readonly labels = () => this.pickerRows(".label-name");
  readonly descriptions = () => this.pickerRows(".label-description");
  readonly tabs = () => this.tabNames(".tab");
  readonly activeTab = () => this.tabNames(".tab.active");
  readonly cursor = () => this.statusItem("status.editor.selection");
  readonly status = () => this.statusItem("nearmiss.nearmiss.status");
  readonly health = () => this.page.locator('[id="nearmiss.nearmiss.status"]').getAttribute("aria-label");
  readonly matches = () => this.statusItem("nearmiss.nearmiss.find");
  readonly matchesHint = () => this.statusItem("nearmiss.nearmiss.spellings");
  readonly highlights = async () => (await this.decorations()).filter((border) => border === "").length;
  /** The editor's marks on differences: "under" a character, or a "gap" where one is missing. */
  readonly editMarks = async () => (await this.decorations()).filter(Boolean).sort();
  readonly files = () => texts(this.view.locator(".row .name"));
  readonly sortedFiles = async () => (await this.files()).sort();
  readonly results = () => texts(this.view.locator(".row.result .text"));
  readonly counts = () => texts(this.view.locator(".counts:visible"));

  readonly marks = () => texts(this.view.locator(".row mark"));
  readonly underlined = () => texts(this.view.locator(".row u"));
  readonly costs = () => texts(this.view.locator(".cost"));
  readonly showing = () => texts(this.view.locator(".showing:visible"));
  readonly leftOut = () => texts(this.view.locator(".all:visible"));
  /** The side bar's spellings, as in "✓ session 3". */
  readonly spellings = () =>
    this.view.locator(".choice").evaluateAll((rows) =>
      rows.map((row) => {
        const parts = [...row.querySelectorAll(".spelling, .example, .total")].map((part) => part.textContent);
        return [row.querySelector(":checked") && "✓", ...parts].filter(Boolean).join(" ");
      }),
    );

  private async quickOpen(text: string, label: string): Promise<void> {
    const row = this.picker.locator(".label-name").getByText(label, { exact: true }).first();
    // The palette lists the commands that exist when it opens, and VS Code registers some of its own late.
    await until(async () => {
      await this.page.locator(".command-center-center").click();
      await this.picker.locator("input[type=text]").fill(text);
      await row.waitFor({ timeout: 10_000 }).catch(async (error: unknown) => {
        await this.page.keyboard.press("Escape");
        throw error;
      });
    });
    await row.click();
  }

  private decorations(): Promise<string[]> {
    return this.page.locator('.view-overlays [class*="TextEditorDecorationType"]').evaluateAll((nodes) =>
      nodes.map((node) => {
        const { borderBottomWidth, borderLeftWidth } = getComputedStyle(node);
        if (borderLeftWidth === "2px") return "gap";
        return borderBottomWidth === "2px" ? "under" : "";
      }),
    );
  }

  private tabNames(selector: string): Promise<(string | undefined)[]> {
    return this.page.locator(selector).evaluateAll((tabs) => tabs.map((tab) => tab.dataset.resourceName));
  }

  private async statusItem(id: string): Promise<string> {
    return (await texts(this.page.locator(`[id="${id}"]`))).join();
  }

  /** The list reuses its rows, so their DOM order is arbitrary. */
  private pickerRows(part: string): Promise<string[]> {
    return this.picker
      .locator(".monaco-list-row")
      .evaluateAll(
        (rows, selector) =>
          rows
            .sort((a, b) => Number(a.dataset.index) - Number(b.dataset.index))
            .map((row) => (row.querySelector(selector)?.textContent ?? "").replace(/\s+/g, " ").trim()),
        part,
      );
  }
}
