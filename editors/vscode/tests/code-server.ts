import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import * as path from "node:path";
import { required, until } from "./support";

const USER_SETTINGS = {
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

/** VS Code on a loopback port. `shared` has the extension and Node's compile cache, and `state` everything else. */
export class CodeServer {
  private process: ChildProcess | undefined;

  constructor(
    private readonly state: string,
    private readonly shared: string,
  ) {}

  installExtension(): void {
    const { node, args, env } = this.commandLine();
    const vsix = path.resolve(`nearmiss-${process.platform}-${process.arch}.vsix`);
    execFileSync(node, [...args, "--install-extension", vsix], { env });
  }

  /** Returns its address. `configure` leaves these settings in place. */
  async start(settings: object = {}): Promise<string> {
    this.writeSettings("User", { ...USER_SETTINGS, ...settings });
    this.configure({});

    const { node, args, env } = this.commandLine();
    const offline = ["--disable-telemetry", "--disable-update-check", "--disable-proxy"];
    const child = spawn(node, [...args, "--bind-addr=127.0.0.1:0", "--auth=none", ...offline], { env });
    this.process = child;
    let log = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk: Buffer) => (log += chunk.toString()));
    return until(() => {
      const address = /listening on (http:\S+)/.exec(log)?.[1];
      if (!address) throw new Error(`code-server is not listening:\n${log}`);
      return address;
    });
  }

  /** Replaces the user's settings for this machine. */
  configure(settings: object): void {
    this.writeSettings("Machine", settings);
  }

  /** The process ids of the bundled language servers that this instance started. */
  servers(): number[] {
    return fs.readdirSync("/proc").flatMap((pid) => {
      try {
        const list = (file: string) => fs.readFileSync(`/proc/${pid}/${file}`, "utf8").split("\0");
        const isServer =
          fs.readlinkSync(`/proc/${pid}/exe`).startsWith(`${this.shared}/extensions/`) &&
          list("cmdline").includes("--lsp") &&
          list("environ").includes(`HOME=${this.state}`);
        return isServer ? [Number(pid)] : [];
      } catch {
        return [];
      }
    });
  }

  async stop(): Promise<void> {
    if (this.process?.kill()) await once(this.process, "exit");
  }

  private commandLine(): { node: string; args: string[]; env: NodeJS.ProcessEnv } {
    const modules = path.join(required("CODE_SERVER_HOME"), "node_modules");
    const folders = {
      XDG_CONFIG_HOME: this.state,
      XDG_DATA_HOME: this.state,
      XDG_CACHE_HOME: this.state,
      NODE_COMPILE_CACHE: `${this.shared}/compile-cache`,
    };
    return {
      node: path.join(modules, "node/bin/node"),
      args: [
        path.join(modules, "code-server/out/node/entry.js"),
        `--user-data-dir=${this.state}/user`,
        `--extensions-dir=${this.shared}/extensions`,
      ],
      env: { PATH: process.env.PATH, HOME: this.state, ...folders, EXTENSIONS_GALLERY: "{}" },
    };
  }

  private writeSettings(level: "User" | "Machine", settings: object): void {
    fs.mkdirSync(`${this.state}/user/${level}`, { recursive: true });
    fs.writeFileSync(`${this.state}/user/${level}/settings.json`, JSON.stringify(settings));
  }
}
