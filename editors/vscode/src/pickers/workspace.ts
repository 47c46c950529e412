import { describe } from "../editor";
import type { Hit } from "../server/protocol";
import type { Server } from "../server/server";
import { count } from "../text";
import { type Item, notice, PICKER_LIMIT } from "./picker";
import { hitItem, QueryPicker } from "./query";

let lastPattern = "";

export async function searchWorkspace(server: Server): Promise<void> {
  await new QueryPicker({
    title: "Search Workspace",
    fallback: lastPattern,
    async find(query, show, token) {
      lastPattern = query?.pattern ?? "";
      if (!query) {
        show([]);
        return;
      }
      const items: Item[] = [];
      const onHits = (hits: Hit[]) => {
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
    },
  }).run();
}
