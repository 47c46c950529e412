import * as fs from "node:fs";
import * as path from "node:path";

interface Spy {
  executable: string;
  events: () => string[];
  endIndexing: () => void;
}

/**
 * Writes a server executable that relays to the real one, but never passes on a request for spellings.
 * `events` lists its start, the searches, their answers, the requests for spellings and the cancellations of those, in order.
 * With `indexedPercent`, indexing seems to stay at that until `endIndexing` is called.
 */
export function writeSpy(folder: string, { indexedPercent }: { indexedPercent?: number } = {}): Spy {
  const [executable, log, indexed] = [`${folder}/spy.cjs`, `${folder}/spy.log`, `${folder}/spy.indexed`];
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
      const percentage = ${String(indexedPercent)};
      const isEnd = message.params?.value?.kind === "end";
      if (!percentage || !(isEnd || message.result?.ready)) return toClient.write(message);
      if (isEnd) toClient.write({ ...message, params: { ...message.params, value: { kind: "report", percentage } } });
      const timer = setInterval(() => {
        if (!require("node:fs").existsSync(${JSON.stringify(indexed)})) return;
        clearInterval(timer);
        toClient.write(message);
      }, 50);
    });
    process.stdin.on("end", () => server.kill());
    server.on("exit", () => process.exit());`;
  fs.writeFileSync(executable, script, { mode: 0o755 });
  fs.writeFileSync(log, "");
  const events = () => fs.readFileSync(log, "utf8").split("\n").filter(Boolean);
  return { executable, events, endIndexing: () => fs.writeFileSync(indexed, "") };
}
