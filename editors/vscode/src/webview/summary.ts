import { count } from "../text";
import type { Summary } from "../view/messages";
import { element, icon } from "./dom";
import type { Results } from "./results";

const SKIPPED_LISTED = 200;

/** The lines between the form and the results: the counts, and warnings about truncation and skipped files. */
export class SummaryLines {
  private readonly counts = element("p", { class: "counts", role: "status" });
  private readonly more = element("button", { class: "link" }, "Show more");
  private readonly truncated = element(
    "p",
    { class: "truncated" },
    icon("warning"),
    "Only the best results are shown. ",
    this.more,
  );
  private readonly skippedCount = element("summary");
  private readonly skippedList = element("ul");
  private readonly skipped = element("details", { class: "skipped" }, this.skippedCount, this.skippedList);
  readonly root = element("div", { class: "summary", hidden: "" }, this.counts, this.truncated, this.skipped);

  constructor(showMore: () => void) {
    this.more.addEventListener("click", showMore);
    this.truncated.hidden = this.skipped.hidden = true;
  }

  /** While results stream in there is no summary yet. The warnings then stay, so that the list does not jump. */
  show({ total, fileCount }: Results, summary: Summary | undefined): void {
    this.root.hidden = total === 0 && !summary;
    const found = total > 0 ? `${count(total, "result")} in ${count(fileCount, "file")}` : "No results";
    this.counts.textContent = summary ? `${found} · budget ${summary.maxCost}` : `${found}…`;
    if (!summary) return;

    this.truncated.hidden = !summary.truncated;
    this.skipped.hidden = summary.skipped.length === 0;
    this.skippedCount.replaceChildren(icon("warning"), `${count(summary.skipped.length, "file")} skipped`);
    const listed = summary.skipped.slice(0, SKIPPED_LISTED);
    this.skippedList.replaceChildren(...listed.map(({ path, reason }) => element("li", {}, `${path}: ${reason}`)));
    if (summary.skipped.length > listed.length) this.skippedList.append(element("li", {}, "…"));
  }
}
