import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";

// The answer to delc/goals, which docs/editors.md describes.
interface Binding {
  name: string;
  type: string;
  value?: string;
  hidden?: boolean;
}

interface Goal {
  range: { start: { line: number } };
  type: string;
  context: Binding[];
  current: boolean;
}

export function isSource(document: vscode.TextDocument): boolean {
  return document.uri.scheme === "file" && (document.languageId === "del" || /\.del\.md$/i.test(document.uri.path));
}

// GoalPanel shows the goals of the file being edited, beside it. It runs no script.
export class GoalPanel {
  private panel: vscode.WebviewPanel | undefined;
  private editor: vscode.TextEditor | undefined; // the last one with a source, since the panel itself may take the focus
  private asked = 0;

  constructor(private readonly client: () => LanguageClient | undefined) {}

  show(): Promise<void> {
    if (this.panel) {
      this.panel.reveal(undefined, true);
    } else {
      this.panel = vscode.window.createWebviewPanel("del.goals", "DeL Goals", { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true });
      this.panel.onDidDispose((): void => {
        this.panel = undefined;
      });
    }
    return this.refresh();
  }

  async refresh(): Promise<void> {
    const active = vscode.window.activeTextEditor;
    if (active && isSource(active.document)) {
      this.editor = active;
    }
    if (!this.panel) {
      return;
    }
    const turn = ++this.asked;
    const body = await this.describe();
    // An answer may come after that to a later question.
    if (this.panel && turn === this.asked) {
      this.panel.webview.html = page(body);
    }
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private async describe(): Promise<string> {
    const client = this.client();
    if (!client || !this.editor || this.editor.document.isClosed) {
      return notice(client ? "Open a DeL file to see its goals." : "The DeL language server is not running.");
    }
    try {
      const { line, character } = this.editor.selection.active;
      const answer = await client.sendRequest<{ goals: Goal[] } | null>("delc/goals", {
        textDocument: { uri: client.code2ProtocolConverter.asUri(this.editor.document.uri) },
        position: { line, character },
      });
      return answer ? list(answer.goals) : notice("This file cannot be checked.");
    } catch (error: unknown) {
      return notice(`The server did not answer: ${String(error)}`);
    }
  }
}

function escape(text: string): string {
  return text.replace(/[&<>"]/g, (c: string): string => `&#${c.charCodeAt(0)};`);
}

function notice(text: string): string {
  return `<p>${escape(text)}</p>`;
}

function variable(b: Binding): string {
  const rest = `${b.type}${b.value ? ` := ${b.value}` : ""}${b.hidden ? "   (not in scope)" : ""}`;
  return `<pre><b>${escape(b.name)}</b> : ${escape(rest)}</pre>`;
}

// The goals at the cursor come first, and open.
function list(goals: Goal[]): string {
  const section = (g: Goal): string =>
    `<details${g.current ? " open" : ""}><summary>Line ${g.range.start.line + 1}: <code>${escape(g.type)}</code></summary>` +
    `${g.context.map(variable).join("")}<pre class="goal">⊢ ${escape(g.type)}</pre></details>`;
  const ordered = [...goals.filter((g: Goal): boolean => g.current), ...goals.filter((g: Goal): boolean => !g.current)];
  return goals.length > 0 ? ordered.map(section).join("") : notice("No open goals.");
}

function page(body: string): string {
  return `<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
details { margin: 0.8em 0; }
summary { cursor: pointer; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; }
pre { margin: 0.2em 0 0.2em 1.2em; white-space: pre-wrap; font-family: var(--vscode-editor-font-family); }
.goal { padding-top: 0.3em; border-top: 1px solid var(--vscode-panel-border); }
</style></head><body>${body}</body></html>`;
}
