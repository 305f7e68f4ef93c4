package bazel

import (
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"delc/internal/atomicfile"
	"delc/internal/syntax/literate"
)

//go:embed static
var static embed.FS

const banner = "# Written by delc bazel.\n"

// Write makes dir the workspace of p, with copies of the binary and of the fetched folders,
// which are given by their paths under Fetched. It replaces an earlier workspace, and nothing else.
func (p *Plan) Write(dir, binary string, fetched map[string]string) error {
	if err := claim(dir); err != nil {
		return err
	}
	for _, generated := range []string{"modules", "deps", Fetched} {
		if err := os.RemoveAll(filepath.Join(dir, generated)); err != nil {
			return err
		}
	}
	for name, from := range fetched {
		if err := os.CopyFS(filepath.Join(dir, Fetched, name), os.DirFS(from)); err != nil {
			return fmt.Errorf("cannot copy a git dependency from %s; is the cache writable? %w", from, err)
		}
	}
	if err := copyBinary(binary, filepath.Join(dir, "bin", "delc")); err != nil {
		return err
	}
	for name, content := range p.files() {
		if err := writeFile(filepath.Join(dir, name), content); err != nil {
			return err
		}
	}
	for _, m := range p.Modules {
		if err := m.writeSource(dir); err != nil {
			return err
		}
	}
	// Last, so that a workspace that was left half written has no plan, and passes nothing.
	plan, err := json.MarshalIndent(p, "", " ")
	if err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(dir, PlanFile), append(plan, '\n'))
}

// claim makes sure that dir is new, empty or an earlier workspace, marks it as one, and drops its plan.
func claim(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	marker := filepath.Join(dir, "WORKSPACE")
	foreign := slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() != "user.bazelrc" })
	if text, _ := os.ReadFile(marker); foreign && !bytes.HasPrefix(text, []byte(strings.TrimSpace(banner))) {
		return fmt.Errorf("%s holds files that delc bazel did not write; name another folder with -o", dir)
	}
	if err := os.Remove(filepath.Join(dir, PlanFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return writeFile(marker, staticFile("WORKSPACE.txt"))
}

func staticFile(name string) []byte {
	content, _ := static.ReadFile("static/" + name)
	return content
}

func writeFile(name string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return err
	}
	return os.WriteFile(name, content, 0o666)
}

// copyBinary puts delc among the inputs of every action, and so into its key.
func copyBinary(from, to string) error {
	content, err := os.ReadFile(from)
	if err := errors.Join(err, os.MkdirAll(filepath.Dir(to), 0o777)); err != nil {
		return err
	}
	return atomicfile.Stream(to, func(f *os.File) error {
		_, err := f.Write(content)
		return errors.Join(err, f.Chmod(0o755))
	})
}

// source is the file's name in its Bazel package. It does not end in .del, so delc takes it for no module;
// .md tells delc module that it is literate.
func (m *Module) source() string {
	if literate.Is(m.Link) {
		return "src/" + path.Base(m.Target) + ".src.md"
	}
	return "src/" + path.Base(m.Target) + ".src"
}

// writeSource links to the source, so that Bazel sees each edit, whatever the file is called.
func (m *Module) writeSource(dir string) error {
	name := path.Join(path.Dir(m.Target), m.source())
	file := filepath.Join(dir, name)
	if m.Link == "" {
		return writeFile(file, m.Text)
	}
	if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
		return err
	}
	return os.Symlink(filepath.FromSlash(strings.Repeat("../", strings.Count(name, "/"))+Unescape(m.Link)), file)
}

func label(target string) string { return "//" + path.Dir(target) + ":" + path.Base(target) }

// files returns the Starlark and the settings. Go's quoting is Starlark's here, since all is escaped.
func (p *Plan) files() map[string][]byte {
	files := map[string][]byte{
		"del.bzl":      staticFile("del.bzl"),
		"MODULE.bazel": staticFile("MODULE.txt"),
		".bazelrc":     staticFile("bazelrc.txt"),
		".bazelignore": []byte(Fetched + "\n"),
		".gitignore":   []byte("*\n!user.bazelrc\n"),
	}
	root := []byte(banner + "load(\":del.bzl\", \"del_test\")\n\nexports_files([\"bin/delc\", \"" + PlanFile + "\"])\n\nMODULES = [\n")
	for _, m := range p.Modules {
		name := path.Dir(m.Target) + "/BUILD.bazel"
		if files[name] == nil {
			files[name] = []byte(banner + "load(\"//:del.bzl\", \"del_module\")\n\npackage(default_visibility = [\"//visibility:public\"])\n")
		}
		files[name] = m.appendRule(files[name], p.MaxMemory)
		root = fmt.Appendf(root, "    %q,\n", label(m.Target))
	}
	files["BUILD.bazel"] = append(root, `]

del_test(name = "policy", step = "policy", modules = MODULES)

del_test(name = "replay", step = "replay", modules = MODULES, tags = ["manual"])
`...)
	return files
}

func (m *Module) appendRule(b []byte, maxMemory int64) []byte {
	b = fmt.Appendf(b, "\ndel_module(\n    name = %q,\n    src = %q,\n    package = %q,\n    module = %q,\n    shown = %q,\n",
		path.Base(m.Target), m.source(), m.Package, m.Name, m.Shown)
	b = fmt.Appendf(b, "    limits = [\"--fuel=%d\", \"--max-memory=%dB\"],\n    imports = {\n", m.Fuel, maxMemory)
	names := map[string][]string{}
	for _, name := range slices.Sorted(maps.Keys(m.Imports)) {
		names[m.Imports[name]] = append(names[m.Imports[name]], name)
	}
	for _, target := range slices.Sorted(maps.Keys(names)) {
		b = fmt.Appendf(b, "        %q: %q,\n", label(target), strings.Join(names[target], " "))
	}
	return append(b, "    },\n)\n"...)
}
