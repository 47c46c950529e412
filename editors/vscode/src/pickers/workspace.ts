import { describe } from "../editor";
import { findReasons } from "../reasons";
import type { Hit, Query, Search, Vicinity } from "../server/protocol";
import type { Server } from "../server/server";
import { SpellingCounter } from "../spellings/counter";
import { allowance, count } from "../text";
import type { Reason } from "../view/messages";
import { type Item, notice, PICKER_LIMIT } from "./picker";
import { hitItem, QueryPicker } from "./query";

let previous: Query | undefined;

export async function searchWorkspace(server: Server, vicinity: Vicinity): Promise<void> {
  const counter = new SpellingCounter(server);
  let searchesIgnored = false;
  const reasonItem = ({ text, action, change }: Reason): Item => ({
    ...notice(action, "lightbulb"),
    description: text,
    run() {
      searchesIgnored ||= change.ignored === true;
      picker.setOptions(change);
    },
  });

  const picker: QueryPicker = new QueryPicker(server, {
    title: "Search Workspace",
    previous,
    vicinity,
    counter,
    async find(query, show, token) {
      previous = query;
      if (!query) {
        show([]);
        return;
      }
      const search: Search = { ...query, scope: searchesIgnored ? "all" : undefined };
      const items: Item[] = [];
      let best: Hit | undefined;
      const onHits = (hits: Hit[]) => {
        best ??= hits[0];
        items.push(...hits.map((hit) => hitItem(hit, describe(hit.uri, hit.range), query)));
        if (hits.length > 0) show(items);
      };
      const { maxCost, truncated, skipped } = await server.search({ ...search, limit: PICKER_LIMIT }, onHits, token);
      const note = [
        `${truncated ? "the best " : ""}${count(items.length, "result")}`,
        `${allowance(maxCost, query)}${query.maxCost === "auto" ? " (auto)" : ""}`,
        ...(searchesIgnored ? ["with ignored files"] : []),
        ...(skipped.length > 0 ? [`${count(skipped.length, "file")} skipped`] : []),
      ].join(" · ");
      const showNone = (reasons: Reason[]) => show([notice("No results"), ...reasons.map(reasonItem)], note);
      if (best) show(items, note);
      else showNone([]);
      if (token.isCancellationRequested) return;
      counter.count(search, best, maxCost);
      if (!best) await findReasons(server, search, maxCost, showNone, token);
    },
  });
  await picker.run();
  counter.dispose();
}
