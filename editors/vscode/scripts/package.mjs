// Builds nearmiss-PLATFORM.vsix with the server bundled: the binary that $NEARMISS names, or else a release build.
// An argument names another platform, such as darwin-arm64, for a $NEARMISS that was built for it.
// $NEARMISS_NOTICES names a folder with the licences of what that server is linked with.
// $IMAGES_URL is the HTTPS address at which this folder is published, for the pictures on the extension's page.
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";

const extension = path.dirname(import.meta.dirname);
const repository = path.resolve(extension, "../..");
const host = `${process.platform}-${process.arch}`;
const target = process.argv[2] ?? host;
const executable = target.startsWith("win32") ? "nearmiss.exe" : "nearmiss";

/** @returns {string} */
function server() {
  if (process.env.NEARMISS) return path.resolve(process.env.INIT_CWD ?? ".", process.env.NEARMISS);
  if (target !== host) throw new Error(`Set NEARMISS to a server that was built for ${target}.`);
  execFileSync("cargo", ["build", "--release", "--locked"], { cwd: repository, stdio: "inherit" });
  return path.resolve(repository, process.env.CARGO_TARGET_DIR ?? "target", "release", executable);
}

/**
 * @param {import("esbuild").BuildOptions} options
 * @returns {Promise<string[]>} the bundle's input files
 */
async function bundle(options) {
  const common = { absWorkingDir: extension, bundle: true, minify: true, target: "es2023", outdir: "dist" };
  const { metafile } = await build({ ...common, ...options, metafile: true });
  return Object.keys(metafile.inputs);
}

/**
 * @param {string[]} inputs
 * @returns {string} the licence of each package that they come from
 */
function notices(inputs) {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  const texts = [...folders].sort().flatMap((folder) => {
    const licences = fs.readdirSync(folder).filter((name) => /^licen[cs]e/i.test(name));
    return licences.map((name) => `===== ${folder}/${name}\n\n${fs.readFileSync(path.join(folder, name), "utf8")}`);
  });
  return texts.join("\n\n");
}

/**
 * The extension's page loads pictures only from the web.
 * @returns {string} the README, without its pictures unless they are published
 */
function readme() {
  const text = fs.readFileSync("README.md", "utf8");
  return process.env.IMAGES_URL ? text : text.replace(/^!\[.*\n\n/gm, "");
}

const binary = server();
process.chdir(extension);
fs.rmSync("dist", { recursive: true, force: true });
const inputs = await Promise.all([
  bundle({ entryPoints: ["src/extension.ts"], platform: "node", external: ["vscode"] }),
  bundle({ entryPoints: { view: "src/webview/main.ts" } }),
  bundle({ entryPoints: { view: "src/webview/style.css" }, loader: { ".ttf": "file" } }),
]);
fs.writeFileSync("dist/NOTICES.txt", notices(inputs.flat()));
fs.writeFileSync("dist/README.md", readme());
for (const name of ["LICENSE-APACHE", "LICENSE-MIT"]) fs.copyFileSync(path.join(repository, name), `dist/${name}`);
fs.copyFileSync(binary, `dist/${executable}`);
fs.chmodSync(`dist/${executable}`, 0o755);
if (process.env.NEARMISS_NOTICES) fs.cpSync(process.env.NEARMISS_NOTICES, "dist/licenses", { recursive: true });
await createVSIX({
  target,
  packagePath: `nearmiss-${target}.vsix`,
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
  readmePath: "dist/README.md",
  baseImagesUrl: process.env.IMAGES_URL,
});
