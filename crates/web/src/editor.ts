// The model's text, with the engine's errors underlined. Tab is left to move the focus.

import { autocompletion, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { Transaction } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { completion } from "./completion";
import { ron } from "./highlighting";
import type { Problem, Vocabulary } from "./protocol";

export class Editor {
  /** What the model names, for completion. */
  names: string[] = [];
  private readonly view: EditorView;
  private isBeingSet = false;

  constructor(parent: HTMLElement, vocabulary: Vocabulary, onEdit: (text: string, isAllNew: boolean) => void) {
    const extensions = [
      ron,
      syntaxHighlighting(classHighlighter),
      lineNumbers(),
      EditorView.lineWrapping,
      history(),
      bracketMatching(),
      closeBrackets(),
      autocompletion({ override: [completion(vocabulary, () => this.names)], icons: false }),
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      EditorView.contentAttributes.of({ "aria-label": "The model" }),
      EditorView.updateListener.of((update) => {
        if (!update.docChanged || this.isBeingSet) return;
        let isAllNew = true;
        update.changes.iterGaps(() => {
          isAllNew = false;
        });
        onEdit(update.state.doc.toString(), isAllNew);
      }),
    ];
    this.view = new EditorView({ parent, extensions });
  }

  /** Replaces the text, as a step that can be undone. Returns it as the editor has it, with plain line ends. */
  setText(insert: string): string {
    const { length } = this.view.state.doc;
    this.isBeingSet = true;
    this.view.dispatch({
      changes: { from: 0, to: length, insert },
      annotations: [isolateHistory.of("full"), Transaction.addToHistory.of(length > 0)],
    });
    this.isBeingSet = false;
    return this.view.state.doc.toString();
  }

  mark(error: Problem | null, warnings: Problem[]): void {
    const end = this.view.state.doc.length;
    const underline = (problem: Problem | null, severity: Diagnostic["severity"]): Diagnostic[] =>
      problem?.mark && problem.mark.to <= end ? [{ ...problem.mark, severity }] : [];
    const all = [...underline(error, "error"), ...warnings.flatMap((warning) => underline(warning, "warning"))];
    this.view.dispatch(setDiagnostics(this.view.state, all));
  }
}
