import * as fs from "node:fs";
import * as path from "node:path";

/**
 * Writes a server executable that relays to the real one, but never passes on a request for spellings.
 * `events` lists its start, the searches, their answers, the requests for spellings and the cancellations of those, in order.
 */
export function writeSpy(folder: string): { executable: string; events: () => string[] } {
  const [executable, log] = [`${folder}/spy.cjs`, `${folder}/spy.log`];
  const script = `#!${process.execPath}
    const rpc = require(${JSON.stringify(require.resolve("vscode-languageserver-protocol/node"))});
    const binary = ${JSON.stringify(path.resolve("dist/nearmiss"))};
    const server = require("node:child_process").spawn(binary, process.argv.slice(2));
    const log = (event) => require("node:fs").appendFileSync(${JSON.stringify(log)}, event + "\\n");
    log("started");
    const [searches, counts] = [new Map(), new Map()];
    const [toServer, toClient] = [server.stdin, process.stdout].map((stream) => new rpc.StreamMessageWriter(stream));
    new rpc.StreamMessageReader(process.stdin).listen((message) => {
      const { id, method, params } = message;
      if (method === "nearmiss/spellings") {
        counts.set(id, params.pattern);
        return log("count " + params.pattern);
      }
      if (method === "nearmiss/search" || method === "nearmiss/watch") {
        searches.set(id, params.pattern);
        log("search " + params.pattern);
      }
      if (method === "$/cancelRequest" && counts.has(params.id)) log("cancel " + counts.get(params.id));
      toServer.write(message);
    });
    new rpc.StreamMessageReader(server.stdout).listen((message) => {
      if (!message.method && searches.has(message.id)) log("hits " + searches.get(message.id));
      toClient.write(message);
    });
    process.stdin.on("end", () => server.kill());
    server.on("exit", () => process.exit());`;
  fs.writeFileSync(executable, script, { mode: 0o755 });
  fs.writeFileSync(log, "");
  return { executable, events: () => fs.readFileSync(log, "utf8").split("\n").filter(Boolean) };
}
