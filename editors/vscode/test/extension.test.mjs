import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import test from "node:test";
import esbuild from "esbuild";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
const grammars = { "source.del": "del", "markdown.del.codeblock": "markdown" };
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scopeName) =>
    grammars[scopeName] ? JSON.parse(readFileSync(`syntaxes/${grammars[scopeName]}.tmLanguage.json`, "utf8")) : { scopeName, patterns: [] },
  getInjections: (scopeName) => (scopeName === "text.html.markdown" ? ["markdown.del.codeblock"] : []),
});
const grammar = await registry.loadGrammar("source.del");

test("colours del blocks in Markdown, and nothing else there", async () => {
  const markdown = await registry.loadGrammar("text.html.markdown");
  let state = textmate.INITIAL;
  const coloured = ["elim", "```del ignore", "elim", "", "elim /* open", "```", "elim", "```delphi", "elim"].map((line) => {
    const { tokens, ruleStack } = markdown.tokenizeLine(line, state);
    state = ruleStack;
    return tokens[0].scopes.includes("keyword.control.del") ? "x" : "-";
  });
  assert.equal(coloured.join(""), "--x-x----");
});

for (const [line, text, scope] of [
  ["let rec (+) (m n : Nat)", "+", "entity.name.function"],
  ["let record' := 1", "record'", "entity.name.function"],
  ["theorem rec add_zero", "rec", "storage.modifier"],
  ["data Vec₁ : Set", "Vec₁", "entity.name.type"],
  ["import Data.Set hiding (x)", "Data.Set", "entity.name.namespace"],
  ["f as", "as", "meta.name"],
  ["f in' x", "in'", "meta.name"],
  ["f begin x", "begin", "meta.name"],
  ["f x1", "x1", "meta.name"],
  ["λx. x", "λ", "storage.type.function"],
  ["/* a /* b */ c */ elim", " c ", "comment.block"],
  ["/* a /* b */ c */ elim", "elim", "keyword.control"],
  ["a +// b", "// b", "comment.line.double-slash"],
  ["/// Doc", "/// Doc", "comment.line.documentation"],
  ["a <? b ⊗ c", "<?", "keyword.operator"],
  ["a ·′ b ✓ c", "·′", "keyword.operator"],
  ["a ·′ b ✓ c", "✓", "keyword.operator"],
  ["f in′ x", "in′", "meta.name"],
  ["class Monoid (A : Set)", "Monoid", "entity.name.type"],
  ["instance sums : Monoid Nat", "sums", "entity.name.function"],
  ["variable {n : Nat}", "variable", "storage.modifier"],
  ["@simp theorem t", "@simp", "storage.modifier.mark"],
  ["by arith [p]", "arith", "support.function.solver"],
  ["by arith_lemma", "arith_lemma", "meta.name"],
  ["record p { x := 0 }", "p", "meta.name"],
  ["record P {a : Level} : Set", "P", "entity.name.type"],
  ["f ?goal", "?goal", "markup.changed.goal"],
  ["f 6.02e23 0x2A", "6.02e23", "constant.numeric"],
  ['"a // \\u{E9}"', "\\u{E9}", "constant.character.escape"],
]) {
  test(`${text} in ${line}`, () => {
    const { tokens } = grammar.tokenizeLine(line, textmate.INITIAL);
    const token = tokens.find((t) => line.slice(t.startIndex, t.endIndex) === text);
    assert.equal(token?.scopes.at(-1), `${scope}.del`);
  });
}

// Activates the extension against stand-ins for VS Code and the client library, and logs what it does.
async function activate({ path, trusted = true, answer }) {
  const log = [];
  const commands = {};
  const panel = { webview: {}, onDidDispose() {} };
  const listeners = [];
  const listen = (listener) => listeners.push(listener);
  class LanguageClient {
    constructor(_id, _name, server) {
      this.server = server;
    }
    async start() {
      if (path === "missing") throw new Error("ENOENT");
      log.push([this.server.command, ...this.server.args].join(" "));
    }
    code2ProtocolConverter = { asUri: (uri) => `file://${uri.path}` };
    sendRequest = answer;
    async stop() {
      log.push("stop");
    }
  }
  const vscode = {
    commands: { registerCommand: (name, run) => (commands[name] = run) },
    ViewColumn: {},
    languages: { onDidChangeDiagnostics: listen },
    window: {
      activeTextEditor: { document: { uri: { scheme: "file", path: "/A.del.md" } }, selection: { active: { line: 3, character: 1 } } },
      createOutputChannel: () => ({ appendLine() {} }),
      createWebviewPanel: () => panel,
      onDidChangeActiveTextEditor: listen,
      onDidChangeTextEditorSelection: listen,
      showErrorMessage: (message) => log.push(message),
    },
    workspace: {
      isTrusted: trusted,
      getConfiguration: () => ({ get: () => path }),
      createFileSystemWatcher() {},
      onDidChangeConfiguration() {},
      onDidGrantWorkspaceTrust() {},
    },
  };
  const module = {};
  const bundled = esbuild.buildSync({ entryPoints: ["src/extension.ts"], bundle: true, format: "cjs", packages: "external", write: false });
  const code = bundled.outputFiles[0].text;
  new Function("module", "require", code)(module, (name) => (name === "vscode" ? vscode : { LanguageClient }));
  await module.exports.activate({ subscriptions: [] });
  return { log, commands, panel, moved: listeners[0] };
}

test("starts delc lsp, and restarts it one at a time", async () => {
  const { log, commands } = await activate({});
  await Promise.all([commands["del.restart"](), commands["del.restart"]()]);
  assert.deepEqual(log, ["delc lsp", "stop", "delc lsp", "stop", "delc lsp"]);
});

test("uses del.path", async () => {
  assert.deepEqual((await activate({ path: "/opt/delc" })).log, ["/opt/delc lsp"]);
});

test("says how to mend a missing delc", async () => {
  assert.match((await activate({ path: "missing" })).log[0], /set del\.path/);
});

test("runs nothing in an untrusted workspace", async () => {
  assert.deepEqual((await activate({ trusted: false })).log, []);
});

const goal = (type, current) => ({ range: { start: { line: 3 } }, type, context: [{ name: "n", type: "Nat", value: "0" }], current });

async function twoGoals(method, params) {
  assert.deepEqual([method, params], ["delc/goals", { textDocument: { uri: "file:///A.del.md" }, position: { line: 3, character: 1 } }]);
  return { goals: [goal("other", false), goal("a <b> c", true)] };
}

test("shows the goal at the cursor first, as text", async () => {
  const { commands, panel } = await activate({ answer: twoGoals });
  await commands["del.showGoals"]();
  assert.match(panel.webview.html, /<details open><summary>Line 4: <code>a &#60;b&#62; c<.*<b>n<\/b> : Nat := 0.*<details><summary>.*other/);
});

test("asks only while the panel is open, and drops a late answer", async () => {
  const pending = [];
  const { commands, panel, moved } = await activate({ answer: () => new Promise((resolve) => pending.push(resolve)) });
  await moved();
  assert.equal(pending.length, 0);
  const [first, second] = [commands["del.showGoals"](), moved()];
  pending[1]({ goals: [] });
  await second;
  pending[0]({ goals: [goal("stale", true)] });
  await first;
  assert.match(panel.webview.html, /No open goals/);
});
