// Each scenario has its own workspace, code-server and window, so it can run alone and cannot affect another.
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { after, before, test } from "node:test";
import type { Browser } from "playwright-core";
import { CodeServer } from "./code-server";
import { writeWorkspace } from "./fixture";
import { Network } from "./network";
import { waitFor } from "./support";
import { launchBrowser, Workbench } from "./workbench";

export interface Context {
  ui: Workbench;
  code: CodeServer;
  /** The folder that contains the workspace's folders. */
  root: string;
  /** The file that the workspace's own server executable creates when it runs. */
  marker: string;
}

interface Setup {
  settings?: object;
  interceptsNetwork?: boolean;
}

const temporary = fs.realpathSync(fs.mkdtempSync(`${tmpdir()}/nearmiss-vscode-`));
let browser: Promise<Browser> | undefined;

before(() => new CodeServer(`${temporary}/installer`, temporary).installExtension());

after(async () => {
  await (await browser)?.close();
  fs.rmSync(temporary, { recursive: true, force: true, maxRetries: 5 });
});

/** A test that starts in Restricted Mode, with the workspace indexed and no editor open. */
export function scenario(name: string, steps: (context: Context) => Promise<void>): void {
  define(name, steps, {});
}

/** A scenario with `nearmiss.closest` off, so that every match is listed, by cost and then path. */
export function allCostsScenario(name: string, steps: (context: Context) => Promise<void>): void {
  define(name, steps, { settings: { "nearmiss.closest": false } });
}

/** A scenario that can delay the messages between the window and code-server. */
export function raceScenario(name: string, steps: (context: Context & { network: Network }) => Promise<void>): void {
  define(name, (context) => steps({ ...context, network: new Network(context.ui.page) }), { interceptsNetwork: true });
}

function define(
  name: string,
  steps: (context: Context) => Promise<void>,
  { settings, interceptsNetwork }: Setup,
): void {
  test(name, async () => {
    const root = fs.mkdtempSync(`${temporary}/scenario-`);
    const { workspace, marker } = writeWorkspace(root);
    const code = new CodeServer(`${root}/state`, temporary);
    const ui = await Workbench.create(await (browser ??= launchBrowser()));
    try {
      if (interceptsNetwork) await Network.intercept(ui.page);
      await ui.page.goto(`${await code.start(settings)}?workspace=${workspace}`);
      await waitFor(ui.health, /Indexed \d+ files/);
      await steps({ ui, code, root, marker });
    } catch (error) {
      // If the page has crashed, the scenario's error is still the one to report.
      await ui.page.screenshot({ path: `out/failures/${name.replace(/\W+/g, "-")}.png` }).catch(() => undefined);
      throw error;
    } finally {
      await Promise.all([ui.page.close(), code.stop()]);
    }
  });
}
