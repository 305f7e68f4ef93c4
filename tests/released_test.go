package tests

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// released/README.md says what these tests hold delc to, and how a release adds its folder.

var recording = flag.String("record-release", "", "write what this `folder` of released lacks, from the present checkout")

// release is the name of a folder in released.
type release string

// sealedReleases has the digest of each release's folder, so that no edit of one goes unnoticed.
var sealedReleases = map[release]string{
	"1": "b4a2717b25adda2bf1d5b455b22410895fadd1652c21f97e2b850c6d5dce8e39",
	"2": "bdebbb365659c38d251f5377b3649a68d945316428c73f7c4ed2a1925aa84a31",
}

func eachRelease(t *testing.T, test func(*testing.T, release)) {
	t.Parallel()
	folders, _ := filepath.Glob("released/[0-9]*")
	if len(folders) < len(sealedReleases) {
		t.Fatalf("the folder of a release is missing: there are only %v", folders)
	}
	for _, folder := range folders {
		t.Run(filepath.Base(folder), func(t *testing.T) { test(t, release(filepath.Base(folder))) })
	}
}

func (r release) path(name string) string { return filepath.Join("released", string(r), name) }

// kept returns what the release wrote to path, which is compressed if it ends in .gz.
// While the release is being recorded, a file that is not there yet gets the present content.
func (r release) kept(path string, present []byte) ([]byte, error) {
	data, err := os.ReadFile(path)
	packed := strings.HasSuffix(path, ".gz")
	if errors.Is(err, fs.ErrNotExist) && *recording == string(r) {
		if data = present; packed {
			var b bytes.Buffer
			w, _ := gzip.NewWriterLevel(&b, gzip.BestCompression)
			_, _ = w.Write(present) // to memory, so it cannot fail
			_ = w.Close()
			data = b.Bytes()
		}
		return present, errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, data, 0o666))
	}
	if err != nil || !packed {
		return data, err
	}
	unpacked, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(unpacked)
}

func (r release) wrote(t *testing.T, name string, present []byte) []byte {
	t.Helper()
	data, err := r.kept(r.path("wrote/"+name), present)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// keepsLines fails unless each line that the release wrote to name is among the present ones.
func (r release) keepsLines(t *testing.T, name string, present []string) {
	t.Helper()
	for line := range strings.Lines(string(r.wrote(t, name, []byte(strings.Join(present, "\n")+"\n")))) {
		if line = strings.TrimSuffix(line, "\n"); !slices.Contains(present, line) {
			t.Errorf("release %s has this in %s, and the present delc does not: %s", r, name, line)
		}
	}
}

func TestReleasedFoldersAreUntouched(t *testing.T) {
	if *recording != "" {
		t.Skip("a folder is being written")
	}
	eachRelease(t, func(t *testing.T, r release) {
		sum, folder := sha256.New(), os.DirFS(r.path(""))
		err := fs.WalkDir(folder, ".", func(path string, d fs.DirEntry, err error) error {
			if err != nil || d.IsDir() {
				return err
			}
			data, err := fs.ReadFile(folder, path)
			_, _ = fmt.Fprintf(sum, "%x %s\n", sha256.Sum256(data), path)
			return err
		})
		if got := fmt.Sprintf("%x", sum.Sum(nil)); err != nil || got != sealedReleases[r] {
			t.Errorf("the folder has the digest %s, not the one in sealedReleases (%v)", got, err)
		}
	})
}

// TestReleasedScripts runs each release's scripts, with the commands of TestScripts and two more:
//
//	stored FILE NAME   replace FILE with the one that the release wrote at this point
//	printed NAME       the standard output must hold all that the release printed at this point
func TestReleasedScripts(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		kept := func(ts *testscript.TestScript, name, present string) []byte {
			data, err := r.kept(r.path("wrote/"+name), []byte(ts.ReadFile(present)))
			ts.Check(err)
			return data
		}
		params := scriptParams(r.path(""), filepath.Dir(binary(t)))
		params.Cmds["stored"] = func(ts *testscript.TestScript, _ bool, args []string) {
			ts.Check(os.WriteFile(ts.MkAbs(args[0]), kept(ts, args[1], args[0]), 0o666))
		}
		params.Cmds["printed"] = func(ts *testscript.TestScript, _ bool, args []string) {
			ts.Check(keepsOutput(filepath.Ext(args[0]), string(kept(ts, args[0], "stdout")), ts.ReadFile("stdout")))
		}
		testscript.Run(t, params)
	})
}

// keepsOutput lets a .json output gain fields and a .lines output gain lines. Any other must be the same.
func keepsOutput(kind, old, present string) error {
	switch kind {
	case ".json":
		var a, b any
		if err := errors.Join(json.Unmarshal([]byte(old), &a), json.Unmarshal([]byte(present), &b)); err != nil {
			return err
		}
		return keepsJSON("", a, b)
	case ".lines":
		rest := slices.Collect(strings.Lines(present))
		for line := range strings.Lines(old) {
			i := slices.Index(rest, line)
			if i < 0 {
				return fmt.Errorf("the line %q is gone", line)
			}
			rest = rest[i+1:]
		}
	default:
		if old != present {
			return fmt.Errorf("the release printed:\n%s", old)
		}
	}
	return nil
}

// unpromised matches the JSON fields whose text may change: wording, and the version of delc.
var unpromised = regexp.MustCompile(`\.(message|text|driver\.version)$`)

func keepsJSON(path string, old, present any) (err error) {
	switch old := old.(type) {
	case map[string]any:
		fields, _ := present.(map[string]any)
		for name, value := range old {
			err = errors.Join(err, keepsJSON(path+"."+name, value, fields[name]))
		}
	case []any:
		items, isList := present.([]any)
		if !isList || len(items) != len(old) {
			return fmt.Errorf("%s was a list of %d, and is %v", path, len(old), present)
		}
		for i := range old {
			err = errors.Join(err, keepsJSON(fmt.Sprintf("%s[%d]", path, i), old[i], items[i]))
		}
	default:
		if _, isText := present.(string); old != present && (!isText || !unpromised.MatchString(path)) {
			return fmt.Errorf("%s was %v, and is %v", path, old, present)
		}
	}
	return err
}

func TestReleasedOutputMayOnlyGrow(t *testing.T) {
	const report = `{"ok": true, "list": [{"line": 1, "message": "a"}]}`
	for _, c := range []struct {
		kind, old, present string
		kept               bool
	}{
		{".json", report, `{"ok": true, "new": 0, "list": [{"line": 1, "message": "b", "fix": []}]}`, true},
		{".json", report, `{"list": [{"line": 1, "message": "a"}]}`, false},
		{".json", report, `{"ok": true, "list": [{"line": "1", "message": "a"}]}`, false},
		{".json", report, `{"ok": true, "list": [{"line": 1}]}`, false},
		{".json", report, `{"ok": true, "list": []}`, false},
		{".lines", "a\nb\n", "a\nnew\nb\n", true},
		{".lines", "a\nb\n", "b\na\n", false},
		{".txt", "a\n", "a\nnew\n", false},
	} {
		if err := keepsOutput(c.kind, c.old, c.present); (err == nil) != c.kept {
			t.Errorf("from %q to %q: %v", c.old, c.present, err)
		}
	}
}

var (
	helpCommand = regexp.MustCompile(`(?m)^  ([a-z]+)  +[A-Z]`)
	helpFlag    = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[a-z-]+)( \S)?`)
	listedCode  = regexp.MustCompile(`(?m)^([a-z]+)  `)
)

// TestReleasedCommandLine takes the commands, their flags and the error codes from delc's own help.
func TestReleasedCommandLine(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		dir := t.TempDir()
		var lines []string
		flags := func(command string, help outcome) {
			for _, f := range helpFlag.FindAllStringSubmatch(help.Stdout, -1) {
				for _, spelling := range f[1:3] {
					if spelling != "" && f[3] != "" {
						lines = append(lines, command+" "+spelling+" VALUE")
					} else if spelling != "" {
						lines = append(lines, command+" "+spelling)
					}
				}
			}
		}
		root := delc(t, dir, dir, "--help")
		flags("delc", root)
		for _, command := range helpCommand.FindAllStringSubmatch(root.Stdout, -1) {
			flags(command[1], delc(t, dir, dir, command[1], "--help"))
		}
		for _, code := range listedCode.FindAllStringSubmatch(delc(t, dir, dir, "explain").Stdout, -1) {
			lines = append(lines, "explain "+code[1])
		}
		r.keepsLines(t, "commands.txt", lines)
	})
}
