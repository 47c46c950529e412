import { count } from "../text";
import type { Form, Reason, Summary } from "../view/messages";
import { element, icon } from "./dom";
import type { Results } from "./results";

const SKIPPED_LISTED = 200;

/** The lines between the form and the results: the counts, why there are none, and warnings. */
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
  private readonly reasons = element("div", { class: "reasons", role: "status" });
  readonly root = element(
    "div",
    { class: "summary", hidden: "" },
    this.counts,
    this.reasons,
    this.truncated,
    this.skipped,
  );

  constructor(
    showMore: () => void,
    private readonly changeForm: (change: Partial<Form>) => void,
  ) {
    this.more.addEventListener("click", showMore);
    this.truncated.hidden = this.skipped.hidden = true;
  }

  showReasons(reasons: Reason[]): void {
    const lines = reasons.map(({ text, action, change }) => {
      const link = element("button", { class: "link" }, action);
      link.addEventListener("click", () => this.changeForm(change));
      return element("p", {}, `${text} `, link);
    });
    this.reasons.replaceChildren(...lines);
  }

  /** While results stream in there is no summary yet. The warnings then stay, so that the list does not jump. */
  show({ total, fileCount }: Results, summary: Summary | undefined): void {
    this.root.hidden = total === 0 && !summary;
    const found = total > 0 ? `${count(total, "result")} in ${count(fileCount, "file")}` : "No results";
    this.counts.textContent = summary ? `${found} · ${summary.allowance}` : `${found}…`;
    if (!summary) return;

    this.truncated.hidden = !summary.truncated;
    this.skipped.hidden = summary.skipped.length === 0;
    this.skippedCount.replaceChildren(icon("warning"), `${count(summary.skipped.length, "file")} skipped`);
    const listed = summary.skipped.slice(0, SKIPPED_LISTED);
    this.skippedList.replaceChildren(...listed.map(({ path, reason }) => element("li", {}, `${path}: ${reason}`)));
    if (summary.skipped.length > listed.length) this.skippedList.append(element("li", {}, "…"));
  }
}
