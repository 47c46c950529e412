import { count } from "../text";
import type { Summary } from "../view/messages";
import { element, icon } from "./dom";
import type { Results } from "./results";

const SKIPPED_LISTED = 200;

/** The lines between the form and the results: the counts, and all that the list lacks. */
export class SummaryLines {
  private readonly counts = element("p", { class: "counts", role: "status" });
  private readonly more = element("button", { class: "link" }, "Show more");
  private readonly cut = element("p", { class: "cut" }, icon("warning"), "These are only the best. ", this.more);
  private readonly skippedCount = element("summary");
  private readonly skippedList = element("ul");
  private readonly skipped = element("details", { class: "skipped" }, this.skippedCount, this.skippedList);
  readonly root = element("div", { class: "summary", hidden: "" }, this.counts, this.cut, this.skipped);

  constructor(showMore: () => void) {
    this.more.addEventListener("click", showMore);
    this.cut.hidden = this.skipped.hidden = true;
  }

  /** While results stream in there is no summary yet. The warnings then stay as they are, lest the list jump. */
  show({ total, fileCount }: Results, summary: Summary | undefined): void {
    this.root.hidden = total === 0 && !summary;
    const found = total > 0 ? `${count(total, "result")} in ${count(fileCount, "file")}` : "No results";
    this.counts.textContent = summary ? `${found} · budget ${summary.maxCost}` : `${found}…`;
    if (!summary) return;

    this.cut.hidden = !summary.truncated;
    this.skipped.hidden = summary.skipped.length === 0;
    this.skippedCount.replaceChildren(icon("warning"), `${count(summary.skipped.length, "file")} skipped`);
    const listed = summary.skipped.slice(0, SKIPPED_LISTED);
    this.skippedList.replaceChildren(...listed.map(({ path, reason }) => element("li", {}, `${path}: ${reason}`)));
    if (summary.skipped.length > listed.length) this.skippedList.append(element("li", {}, "…"));
  }
}
