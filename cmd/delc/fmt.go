package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"delc/internal/atomicfile"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/internal/syntax/literate"
	"delc/internal/tools/format"
	"delc/modules"
	"delc/modules/packages"
)

func fmtCommand() *cobra.Command {
	var f formatting
	cmd := &cobra.Command{
		Use:   "fmt [PATH...]",
		Short: "Format source files in place",
		Long: "Format the given files and folders in place, or else the package around the working folder.\n" +
			"The files that change are listed on standard output. A file that does not parse is left as it is.",
		ValidArgsFunction: completeSources,
		RunE:              func(_ *cobra.Command, args []string) error { return f.run(args) },
	}
	cmd.Flags().BoolVar(&f.check, "check", false, "change nothing; list the files that would change, and fail if there are any")
	return cmd
}

// formatting is one run of delc fmt. A file that fails does not stop the others.
type formatting struct {
	check           bool
	files           []string
	changed, failed int
	status          modules.Status
}

func (f *formatting) run(paths []string) error {
	if len(paths) == 0 {
		paths = []string{packageRoot()}
	}
	for _, path := range paths {
		f.gather(filepath.Clean(path))
	}
	slices.Sort(f.files)
	if f.files = slices.Compact(f.files); f.files == nil && f.failed == 0 {
		return errors.New("there is no .del file to format")
	}
	for _, path := range f.files {
		if err := f.formatFile(path); err != nil {
			f.refuse(path, err)
		}
	}
	summary := fmt.Sprintf("%s, %d changed", count(len(f.files), "file"), f.changed)
	if f.check {
		summary = fmt.Sprintf("%s, %d not formatted", count(len(f.files), "file"), f.changed)
	}
	if f.failed > 0 {
		summary += fmt.Sprintf(", %d with errors", f.failed)
	}
	if f.status != modules.Proved {
		say("failed: %s", summary)
		return exitStatus(f.status)
	}
	say("ok: %s", summary)
	return nil
}

func (f *formatting) refuse(path string, err error) {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	say("delc: cannot format %s: %v", path, err)
	f.failed++
	f.status = f.status.And(modules.Invalid)
}

func hasManifest(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, "dep.toml"))
	return err == nil
}

// packageRoot returns the relative path of the package around the working folder, or ".".
func packageRoot() string {
	abs, _ := os.Getwd() // without it, only "." is tried
	for rel := "."; ; abs, rel = filepath.Dir(abs), filepath.Join(rel, "..") {
		if hasManifest(rel) {
			return rel
		} else if abs == filepath.Dir(abs) {
			return "."
		}
	}
}

func (f *formatting) gather(path string) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		f.refuse(path, err)
	case !info.IsDir() && isFile(path):
		f.files = append(f.files, path)
	case !info.IsDir():
		f.refuse(path, errors.New("it is not a .del file"))
	case !hasManifest(path):
		f.walk(path, inLiteratePackage(path))
	default:
		folders, isLiterate, err := packages.SourceFolders(path)
		if err != nil {
			f.refuse(path, err)
		}
		for _, folder := range folders {
			if filepath.IsLocal(folder) {
				f.walk(filepath.Join(path, folder), isLiterate)
			} else {
				f.refuse(path, fmt.Errorf("dep.toml: the folder %q is outside the package; name it on the command line", folder))
			}
		}
	}
}

func inLiteratePackage(dir string) bool {
	dir, _ = filepath.Abs(dir)
	for !hasManifest(dir) && dir != filepath.Dir(dir) {
		dir = filepath.Dir(dir)
	}
	_, isLiterate, _ := packages.SourceFolders(dir)
	return isLiterate
}

// walk leaves out hidden files, editors' lock files, other packages, and whatever a link leads to.
func (f *formatting) walk(dir string, withLiterate bool) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		f.refuse(dir, err)
	}
	for _, e := range entries {
		switch path := filepath.Join(dir, e.Name()); {
		case strings.HasPrefix(e.Name(), ".") || strings.HasPrefix(e.Name(), "~$"):
		case e.IsDir() && !hasManifest(path):
			f.walk(path, withLiterate)
		case e.Type().IsRegular() && isFile(path) && (withLiterate || !literate.Is(path)):
			f.files = append(f.files, path)
		}
	}
}

// readSource reads just enough of a file for syntax.Decode to tell whether it is too large.
func readSource(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return io.ReadAll(io.LimitReader(file, syntax.MaxFileSize+1))
}

func (f *formatting) formatFile(path string) error {
	raw, err := readSource(path)
	if err != nil {
		return err
	}
	text, ds := syntax.Decode(raw)
	if ds == nil && !bytes.Equal(syntax.Encode(text, raw), raw) {
		return errors.New("it is not valid UTF-16, so it cannot be written back as it was; save it as UTF-8")
	} else if ds == nil {
		text, ds = format.File(path, text)
	}
	if ds != nil {
		f.showErrors(diag.NewSource(path, text), ds)
		return nil
	}
	formatted := syntax.Encode(text, raw)
	if bytes.Equal(formatted, raw) {
		return nil
	}
	if f.check {
		f.status = f.status.And(modules.Wrong)
	} else if info, err := os.Stat(path); err == nil && info.Mode().Perm()&0o222 == 0 {
		return errors.New("it is read-only")
	} else if err := atomicfile.Write(path, formatted); err != nil {
		return err
	}
	f.changed++
	return emit(diag.Printable(path) + "\n")
}

func (f *formatting) showErrors(src *diag.Source, ds []diag.Diagnostic) {
	f.failed++
	for _, d := range ds {
		diag.Render(os.Stderr, src, d, useColour())
		switch d.Code {
		case diag.Limit:
			f.status = f.status.And(modules.Limited)
		case diag.Internal:
			f.status = f.status.And(modules.Fault)
		default:
			f.status = f.status.And(modules.Wrong)
		}
	}
}
