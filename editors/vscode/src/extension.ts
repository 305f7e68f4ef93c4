import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { GoalPanel } from "./goals";

let client: LanguageClient | undefined;

// Restarts are queued, so that two of them never leave two servers running.
let queue: Promise<void> = Promise.resolve();

export function activate(context: vscode.ExtensionContext): Promise<void> {
  const output = vscode.window.createOutputChannel("DeL");
  const files = vscode.workspace.createFileSystemWatcher("**/{*.del,*.del.md,dep.toml}");
  const restart = (): Promise<void> => (queue = queue.then(stop).then(() => start(output, files)));
  const goals = new GoalPanel((): LanguageClient | undefined => client);
  const refresh = (): Promise<void> => goals.refresh();
  context.subscriptions.push(
    goals,
    vscode.commands.registerCommand("del.showGoals", (): Promise<void> => goals.show()),
    vscode.window.onDidChangeActiveTextEditor(refresh),
    vscode.window.onDidChangeTextEditorSelection(refresh),
    vscode.languages.onDidChangeDiagnostics(refresh),
    output,
    files,
    vscode.commands.registerCommand("del.restart", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change: vscode.ConfigurationChangeEvent): void => {
      if (change.affectsConfiguration("del.path")) {
        void restart();
      }
    }),
  );
  return restart();
}

export function deactivate(): Promise<void> {
  return queue.then(stop);
}

async function start(output: vscode.OutputChannel, files: vscode.FileSystemWatcher): Promise<void> {
  // Checking a package may fetch the dependencies that it names.
  if (!vscode.workspace.isTrusted) {
    return;
  }
  const command = vscode.workspace.getConfiguration("del").get<string>("path") || "delc";
  client = new LanguageClient(
    "del",
    "DeL",
    { command, args: ["lsp"] },
    {
      documentSelector: [
        { scheme: "file", language: "del" },
        { scheme: "file", pattern: "**/*.del.md" },
      ],
      synchronize: { fileEvents: files },
      outputChannel: output,
    },
  );
  try {
    await client.start();
  } catch (error: unknown) {
    // A notification renders links, so the path and the cause go to the plain-text log.
    output.appendLine(`${command} lsp: ${String(error)}`);
    void vscode.window.showErrorMessage(
      "The DeL language server did not start. Put delc on your PATH, or set del.path. The DeL output panel has the cause.",
    );
  }
}

async function stop(): Promise<void> {
  const running = client;
  client = undefined;
  // Stopping fails if the server never started or has died; either way it is gone.
  await running?.stop().catch((): void => {});
}
