// Marks matches in editors, and within them the characters that differ from the pattern.
import * as vscode from "vscode";
import { matchDecoration, toRange } from "./editor";
import type { Query, Span } from "./server/protocol";

export class Marks {
  private readonly match = matchDecoration();
  /** Fainter, as it covers whole lines. */
  private readonly snippet = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.rangeHighlightBackground"),
    // For high-contrast themes.
    outlineColor: new vscode.ThemeColor("editor.rangeHighlightBorder"),
    outlineStyle: "dotted",
    outlineWidth: "1px",
    overviewRulerColor: new vscode.ThemeColor("editorOverviewRuler.findMatchForeground"),
    overviewRulerLane: vscode.OverviewRulerLane.Center,
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
  });
  private readonly differing = border("0 0 2px 0");
  /** Where a character of the pattern is missing. */
  private readonly gap = border("0 0 0 2px");

  /** `faint` marks the matches as a snippet's are, and `none` marks only their edits. */
  show(editor: vscode.TextEditor, spans: Span[], style: "strong" | "faint" | "none"): void {
    const ranges = spans.map((span) => toRange(span.range));
    const edits = spans.flatMap((span) => span.edits ?? []).map((edit) => toRange(edit.range));
    const characters = edits.filter(({ isEmpty }) => !isEmpty);
    editor.setDecorations(this.snippet, style === "faint" ? ranges : []);
    editor.setDecorations(this.match, { strong: ranges, faint: characters, none: [] }[style]);
    editor.setDecorations(this.differing, characters);
    editor.setDecorations(
      this.gap,
      edits.filter(({ isEmpty }) => isEmpty),
    );
  }

  dispose(): void {
    for (const decoration of [this.match, this.snippet, this.differing, this.gap]) decoration.dispose();
  }
}

export function styleOf(query: Query | undefined): "strong" | "faint" {
  return query?.syntax === "snippet" ? "faint" : "strong";
}

function border(borderWidth: string): vscode.TextEditorDecorationType {
  return vscode.window.createTextEditorDecorationType({
    borderColor: new vscode.ThemeColor("editorWarning.foreground"),
    borderStyle: "solid",
    borderWidth,
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
  });
}
