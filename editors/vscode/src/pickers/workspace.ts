import { describe } from "../editor";
import type { Hit, Vicinity } from "../server/protocol";
import type { Server } from "../server/server";
import { SpellingCounter } from "../spellings/counter";
import { count } from "../text";
import { type Item, notice, PICKER_LIMIT } from "./picker";
import { hitItem, QueryPicker } from "./query";

let lastPattern = "";

export async function searchWorkspace(server: Server, vicinity: Vicinity): Promise<void> {
  const counter = new SpellingCounter(server);
  await new QueryPicker({
    title: "Search Workspace",
    fallback: lastPattern,
    vicinity,
    counter,
    async find(query, show, token) {
      lastPattern = query?.pattern ?? "";
      if (!query) {
        show([]);
        return;
      }
      const items: Item[] = [];
      let best: Hit | undefined;
      const onHits = (hits: Hit[]) => {
        best ??= hits[0];
        items.push(...hits.map((hit) => hitItem(hit, describe(hit.uri, hit.range))));
        if (hits.length > 0) show(items);
      };
      const { maxCost, truncated, skipped } = await server.search({ ...query, limit: PICKER_LIMIT }, onHits, token);
      const notes = [
        `${truncated ? "the best " : ""}${count(items.length, "result")}`,
        `budget ${maxCost}${query.maxCost === "auto" ? " (auto)" : ""}`,
        ...(skipped.length > 0 ? [`${count(skipped.length, "file")} skipped`] : []),
      ];
      show(items.length > 0 ? items : [notice("No results")], notes.join(" · "));
      if (!token.isCancellationRequested) counter.count(query, best, maxCost);
    },
  }).run();
  counter.dispose();
}
