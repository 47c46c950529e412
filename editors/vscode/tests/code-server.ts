import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import * as path from "node:path";
import { required, until } from "./support";

const QUIET = {
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "editor.quickSuggestions": { other: "off" },
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "git.enabled": false,
  "security.workspace.trust.banner": "never",
  "security.workspace.trust.startupPrompt": "never",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

/** A VS Code on a loopback port, with the .vsix installed, and with all its state in one folder. */
export class CodeServer {
  private process: ChildProcess | undefined;

  constructor(private readonly state: string) {}

  /** Returns its address. */
  async start(): Promise<string> {
    const modules = path.join(required("CODE_SERVER_HOME"), "node_modules");
    const node = path.join(modules, "node/bin/node");
    const common = [
      path.join(modules, "code-server/out/node/entry.js"),
      `--user-data-dir=${this.state}/user`,
      `--extensions-dir=${this.state}/extensions`,
    ];
    const folders = { XDG_CONFIG_HOME: this.state, XDG_DATA_HOME: this.state, XDG_CACHE_HOME: this.state };
    const env = { PATH: process.env.PATH, HOME: this.state, ...folders, EXTENSIONS_GALLERY: "{}" };
    const vsix = path.resolve(`nearmiss-${process.platform}-${process.arch}.vsix`);
    execFileSync(node, [...common, "--install-extension", vsix], { env });
    this.writeSettings("User", QUIET);
    this.configure({});

    const offline = ["--disable-telemetry", "--disable-update-check", "--disable-proxy"];
    const child = spawn(node, [...common, "--bind-addr=127.0.0.1:0", "--auth=none", ...offline], { env });
    this.process = child;
    let log = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk: Buffer) => (log += chunk.toString()));
    return until(() => {
      const address = /listening on (http:\S+)/.exec(log)?.[1];
      if (!address) throw new Error(`code-server does not listen:\n${log}`);
      return address;
    });
  }

  /** Replaces the user's settings for this machine. */
  configure(settings: object): void {
    this.writeSettings("Machine", settings);
  }

  /** The processes that run the server which this VS Code unpacked. */
  servers(): number[] {
    return fs.readdirSync("/proc").flatMap((pid) => {
      try {
        return fs.readlinkSync(`/proc/${pid}/exe`).startsWith(`${this.state}/extensions/`) ? [Number(pid)] : [];
      } catch {
        return [];
      }
    });
  }

  async stop(): Promise<void> {
    if (this.process?.kill()) await once(this.process, "exit");
  }

  private writeSettings(level: "User" | "Machine", settings: object): void {
    fs.mkdirSync(`${this.state}/user/${level}`, { recursive: true });
    fs.writeFileSync(`${this.state}/user/${level}/settings.json`, JSON.stringify(settings));
  }
}
