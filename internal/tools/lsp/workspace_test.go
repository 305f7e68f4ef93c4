package lsp

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"delc/modules"
)

func twoPackages() []string {
	return []string{"lib/src/Lib.del", "let two := 2", "lib/dep.toml", "package.name = 'lib'",
		"app/src/Main.del", "import Lib\ntheorem t : two = 2 := refl", "app/src/More.del", "import Lib\nlet more := two",
		"app/dep.toml", "package.name = 'app'\ndependencies.lib.path = '../lib'"}
}

// outcome asks for a workspace edit, and returns the new text of each file that it changes, by its path in the client's folder.
func (c *client) outcome(method string, params object) map[string]string {
	c.Helper()
	var edit workspaceEdit
	c.call(method, params, &edit)
	texts := map[string]string{}
	for uri, edits := range edit.Changes {
		texts[strings.TrimPrefix(pathOf(uri), c.dir+"/")] = edited(c.text(uri), edits)
	}
	return texts
}

func (c *client) renamed(file, piece, to string) string {
	c.Helper()
	params := c.at(file, piece)
	params["newName"] = to
	return fmt.Sprint(c.outcome("textDocument/rename", params))
}

func (c *client) same(got any, want string) {
	c.Helper()
	if fmt.Sprint(got) != want {
		c.Errorf("got  %q\nwant %q", fmt.Sprint(got), want)
	}
}

const bothRenamed = "map[app/src/Main.del:import Lib\ntheorem t : duo = 2 := refl app/src/More.del:import Lib\nlet more := duo lib/src/Lib.del:let duo := 2]"

func TestRenameReachesWorkspaceFolders(t *testing.T) {
	c := connect(t, writeFiles(t, twoPackages()...), modules.Options{})
	c.call("initialize", object{"workspaceFolders": []folder{{c.uri("lib")}}}, nil)
	c.open("lib/src/Lib.del")
	const alone = "map[lib/src/Lib.del:let duo := 2]"
	c.same(c.renamed("lib/src/Lib.del", "two", "duo"), alone)
	c.notify("workspace/didChangeWorkspaceFolders", object{"event": object{"added": []folder{{c.uri("app")}}}})
	c.same(c.renamed("lib/src/Lib.del", "two", "duo"), bothRenamed)
	c.notify("workspace/didChangeWorkspaceFolders", object{"event": object{"removed": []folder{{c.uri("app")}}}})
	c.same(c.renamed("lib/src/Lib.del", "two", "duo"), alone)
}

func TestPackagesBehindALink(t *testing.T) {
	link := filepath.Join(t.TempDir(), "link")
	if err := os.Symlink(writeFiles(t, twoPackages()...), link); err != nil {
		t.Skip(err)
	}
	c := connect(t, link, modules.Options{})
	c.call("initialize", object{}, nil)
	c.open("app/src/Main.del")
	c.expect("app/src/Main.del")
	c.open("lib/src/Lib.del")
	c.same(c.renamed("lib/src/Lib.del", "two", "duo"), bothRenamed)
	c.same(c.renamed("app/src/Main.del", "two", "duo"), bothRenamed)
	c.replace("lib/src/Lib.del", "2", "3")
	c.expect("app/src/Main.del", "mismatch refl")
}

func TestLinkInsideAPackage(t *testing.T) {
	dir := writeFiles(t, "app/dep.toml", manifest, "app/Main.del", "import Sub.Lib\ntheorem t : two = 2 := refl", "shared/Lib.del", "let two := 2")
	if err := os.Symlink("../shared", filepath.Join(dir, "app/Sub")); err != nil {
		t.Skip(err)
	}
	for _, lib := range []string{"shared/Lib.del", "app/Sub/Lib.del"} {
		c := connect(t, dir, modules.Options{})
		c.call("initialize", object{}, nil)
		c.open("app/Main.del")
		c.expect("app/Main.del")
		c.open(lib)
		c.same(c.renamed(lib, "two", "duo"), "map[app/Main.del:import Sub.Lib\ntheorem t : duo = 2 := refl "+lib+":let duo := 2]")
		c.replace(lib, "2", "3")
		c.expect("app/Main.del", "mismatch refl")
	}
}

func TestSavedManifestIsSeenUnasked(t *testing.T) {
	files := twoPackages()
	c := start(t, slices.Concat(files[4:6], files[:8], []string{"app/dep.toml", manifest})...)
	c.expect("app/src/Main.del", "import Lib")
	fresh := filepath.Join(c.dir, "app/.new")
	if os.WriteFile(fresh, []byte(files[9]), 0o666) != nil || os.Rename(fresh, filepath.Join(c.dir, "app/dep.toml")) != nil {
		t.Fatal("cannot save")
	}
	c.expect("app/src/Main.del")
}

func TestMovingFilesUpdatesImports(t *testing.T) {
	c := start(t, "app/Main.del", "import L.Tree\nlet a := L.Tree.size", "app/dep.toml", "package.name = 'app'\ndependencies.lib = { path = '../lib', prefix = 'L' }",
		"lib/dep.toml", "package = { name = 'lib', literate = true }",
		"lib/Tree.del", "record Tree : Set := node { top : Nat }\nlet size := 1", "lib/Tree/Laws.del", "let law := 1",
		"lib/Book.del.md", "import Tree\n```del\nimport Tree\nimport Tree.Laws\nlet b := Tree.top (node Tree.size) let c := Tree.Laws.law // Tree.size\n```",
		"lib/Alias.del", "import Tree as T\nlet c := T.size")
	move := func(from, to string) map[string]string {
		return c.outcome("workspace/willRenameFiles", object{"files": []object{{"oldUri": c.uri(from), "newUri": c.uri(to)}}})
	}
	c.same(move("lib/Tree.del", "lib/Data/Oak.del"), "map[app/Main.del:import L.Data.Oak\nlet a := L.Data.Oak.size lib/Alias.del:import Data.Oak as T\nlet c := T.size "+
		"lib/Book.del.md:import Tree\n```del\nimport Data.Oak\nimport Tree.Laws\nlet b := Tree.top (node Data.Oak.size) let c := Tree.Laws.law // Tree.size\n```]")
	c.same(move("lib/Tree", "lib/Wood"), "map[lib/Book.del.md:import Tree\n```del\nimport Tree\nimport Wood.Laws\nlet b := Tree.top (node Tree.size) let c := Wood.Laws.law // Tree.size\n```]")
	for _, to := range []string{"lib/Tree.del.md", "lib/my tree.del", "lib/Tree.txt", "Tree.del"} {
		c.same(move("lib/Tree.del", to), "map[]")
	}

	c = start(t, "A.del", "let a := 1", "B.del", "import A")
	c.same(move("A.del", "C.del"), "map[B.del:import C]")
}

func TestGoalsAsHintsAndAsData(t *testing.T) {
	c := start(t, "A.del", "let f (𝕟 : Nat) : 𝕟 = 𝕟 := elim 𝕟 { 0 := ? ; suc k := ?step }\nlet g : Nat := 1\n")
	params := c.at("A.del", "k :=")
	var answer struct{ Goals []openGoal }
	c.call(goalsMethod, params, &answer)
	var got []string
	for _, g := range answer.Goals {
		got = append(got, fmt.Sprint(c.quote(location{c.uri("A.del"), g.Range}), " ", g.Current, " ", g.Goal))
	}
	c.same(got, "[? false {0 = 0 [{𝕟 Nat 0 false}]} ?step true {suc k = suc k [{𝕟 Nat suc k false} {k Nat  false}]}]")
	if c.call(goalsMethod, c.at("A.del", "g :"), &answer); answer.Goals[0].Current || answer.Goals[1].Current {
		t.Error("a goal of another declaration is current")
	}

	var hints []inlayHint
	params["range"] = textRange{params["position"].(position), position{Line: 2}}
	c.call("textDocument/inlayHint", params, &hints)
	c.same(hints, fmt.Sprint([]inlayHint{{c.at("A.del", "?step‸")["position"].(position), ": suc k = suc k", 1, "suc k = suc k", true}}))
}

// perform applies the code action of that title at a piece of a file.
func (c *client) perform(file, piece, title string) {
	c.Helper()
	var actions []codeAction
	c.call("textDocument/codeAction", c.at(file, piece), &actions)
	i := slices.IndexFunc(actions, func(a codeAction) bool { return a.Title == title })
	if i < 0 {
		c.Fatalf("there is no %q among %v", title, actions)
	}
	c.apply(c.uri(file), actions[i].Edit.Changes[c.uri(file)])
}

func TestFixesAreOffered(t *testing.T) {
	c := start(t, "A.del", "import Std.Eq\n\nlet value := 1\nlet a : Nat := valeu\n")
	c.perform("A.del", "valeu", "Write `value`")
	c.perform("A.del", "Std", "Remove the import")
	c.same(c.text(c.uri("A.del")), "let value := 1\nlet a : Nat := value\n")

	c.replace("A.del", "Nat := value", "1 = 1 := valeu")
	var actions []codeAction
	c.call("textDocument/codeAction", c.at("A.del", "valeu"), &actions)
	c.same(actions, "[]") // value has another type
}

func TestLiterateDocument(t *testing.T) {
	const file = "Book.del.md"
	c := start(t, file, "# 😀 one\n\n> ```del\n> let one   := 1\n> let f (n : Nat) : Nat := ?\n> ```\n\nSee one.\n\n```del\nlet b := one\nlet c := true\n```\n")
	c.expect(file, "hole ?", "scope true")
	c.perform(file, "true", "Import Std.Bool")
	c.perform(file, "?", "Split n")
	params := c.at(file, "one\nlet c")
	params["newName"] = "uno"
	var edit workspaceEdit
	c.call("textDocument/rename", params, &edit)
	c.apply(c.uri(file), edit.Changes[c.uri(file)])
	var edits []textEdit
	c.call("textDocument/formatting", c.in(file), &edits)
	c.apply(c.uri(file), edits)
	c.same(c.text(c.uri(file)), "# 😀 one\n\n> ```del\n> import Std.Bool\n>\n> let uno := 1\n> let f (n : Nat) : Nat := elim n { 0 := ? ; suc n' := ? }\n> ```\n\n"+
		"See one.\n\n```del\nlet b := uno\nlet c := true\n```\n")
	c.expect(file, "hole ?", "hole ?")

	var list completionList
	if c.call("textDocument/completion", c.at(file, "See ‸"), &list); len(list.Items) > 0 {
		t.Error("prose is completed")
	}
	if c.call("textDocument/completion", c.at(file, "b := un‸"), &list); list.Items[0].Label != "uno" {
		t.Errorf("got %v", list.Items)
	}
}
