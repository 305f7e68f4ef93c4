package fix

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"os"
	"slices"

	"delc/internal/atomicfile"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/modules"
	"delc/modules/browse"
	"delc/modules/engine"
)

// Change is a file with its certain fixes applied.
type Change struct {
	Path  string // as it is shown
	Fixes int

	file          string
	before, after []byte
}

// Run applies the certain fixes of the modules that opts names, in memory and until none is left.
// It returns the changed files by path, and the check of what they would be.
//
// A file whose fixes bring an error, where all was readable before, keeps its text.
func Run(ctx context.Context, opts modules.Options) ([]Change, *modules.Result) {
	var session engine.Session
	changes, refused := map[string]Change{}, map[string]bool{}
	check := func(changes map[string]Change) *modules.Result {
		opts.Overlay = map[string][]byte{}
		for file, c := range changes {
			opts.Overlay[file] = c.after
		}
		return session.Check(ctx, opts)
	}
	result := check(changes)
	for !result.Interrupted {
		next, edited := maps.Clone(changes), []string(nil)
		for m, fixes := range certainFixes(result) {
			if c, ok := apply(m, changes[m.File], fixes); ok && !refused[m.File] {
				next[m.File], edited = c, append(edited, m.File)
			}
		}
		if edited == nil {
			break
		}
		after := check(next)
		if harmed := newlyWrong(result, after); len(harmed) == 0 {
			changes, result = next, after
		} else {
			// An error in a file that was not edited could come of any of them.
			if blamed := slices.DeleteFunc(slices.Clone(edited), func(file string) bool { return !harmed[file] }); len(blamed) > 0 {
				edited = blamed
			}
			for _, file := range edited {
				refused[file] = true
			}
		}
	}
	var list []Change
	for _, file := range slices.Sorted(maps.Keys(changes)) {
		list = append(list, changes[file])
	}
	return list, result
}

func certainFixes(r *modules.Result) map[*modules.Module][]diag.Fix {
	named, fixes := map[string]*modules.Module{}, map[*modules.Module][]diag.Fix{}
	for _, m := range browse.Targets(r) {
		named[m.File] = m
	}
	for _, d := range r.Diagnostics {
		if m := named[d.File]; m != nil && len(d.Fixes) > 0 && d.Fixes[0].Certain {
			fixes[m] = append(fixes[m], d.Fixes[0])
		}
	}
	return fixes
}

// apply adds to c those of the fixes, which are in order, that do not touch each other. The rest wait
// for the next round. It reports false if that is none, or the file could not be written back as it was.
func apply(m *modules.Module, c Change, fixes []diag.Fix) (Change, bool) {
	if c.file == "" {
		raw, _ := os.ReadFile(m.File)
		c = Change{Path: m.Source.Path, file: m.File, before: raw, after: raw}
	}
	f, checked := Of(m), m.Source.Text
	if f.markdown() != nil {
		checked = f.prose.Text
	}
	var edits []diag.Edit
	for _, fix := range slices.Backward(f.Complete(diag.Diagnostic{Fixes: fixes})) {
		if edits == nil || fix.Edits[len(fix.Edits)-1].End < edits[0].Start {
			edits = slices.Concat(fix.Edits, edits)
			c.Fixes++
		}
	}
	if edits == nil || !bytes.Equal(syntax.Encode(checked, c.after), c.after) {
		return c, false
	}
	c.after = syntax.Encode(diag.Apply(checked, edits...), c.after)
	return c, true
}

// newlyWrong returns the files that have errors after some edits, and had none before. Whatever
// was unreadable before hid the errors of its importers too, so then nothing can be told.
func newlyWrong(before, after *modules.Result) map[string]bool {
	wrong := map[string]bool{}
	for _, d := range after.Diagnostics {
		if d.Severity == diag.Error {
			wrong[d.File] = true
		}
	}
	hidden := map[string]bool{}
	for _, d := range before.Diagnostics {
		hidden[d.File] = hidden[d.File] || d.Severity == diag.Error
	}
	for _, m := range before.Modules {
		hidden[m.File] = hidden[m.File] || slices.ContainsFunc(m.Imports, func(i *modules.Module) bool { return i != nil && hidden[i.File] })
	}
	maps.DeleteFunc(wrong, func(file string, _ bool) bool { return hidden[file] })
	return wrong
}

// Write replaces the file, unless it has changed since it was read.
func (c Change) Write() error {
	now, err := os.ReadFile(c.file)
	if err != nil {
		return err
	} else if !bytes.Equal(now, c.before) {
		return errors.New("it changed while it was being checked")
	}
	if info, err := os.Stat(c.file); err == nil && info.Mode().Perm()&0o222 == 0 {
		return errors.New("it is read-only")
	}
	return atomicfile.Write(c.file, c.after)
}
