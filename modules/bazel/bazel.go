// Package bazel lets Bazel check a package, one action for each module. It is not a supported interface.
//
// WriteWorkspace writes the build, whose actions are engine.Steps. OpenWorkspace reads it back,
// to tell whether it is still fresh and to give the verdict from what the steps wrote.
package bazel

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"delc/internal/diag"
	"delc/modules/engine"
	layout "delc/modules/internal/bazel"
	"delc/modules/internal/cache"
	"delc/modules/internal/manifest"
	"delc/modules/internal/project"
)

// WriteWorkspace writes a Bazel workspace for the package that opts names, with its limits and
// its policy, and a copy of the binary. The folder is dir, or else "bazel" in the package's. It
// returns that folder as a user would write it. Nothing is checked but the imports.
func WriteWorkspace(ctx context.Context, dir, binary string, opts engine.Options) (result *engine.Result, shown string) {
	opts.ImportsOnly = true
	if result = engine.Check(ctx, opts); result.Status != engine.Proved {
		return result, ""
	}
	defer result.Guard()
	r := result.Runs()[0]
	if len(result.Runs()) > 1 || r.Root.Manifest == nil || len(r.Targets) != len(r.Root.Files()) {
		result.Refuse(engine.Invalid, diag.Manifest, "a workspace is for one whole package: name the folder that has its dep.toml")
		return result, ""
	}
	if dir == "" {
		dir = filepath.Join(r.Root.Dir, "bazel")
	} else if !filepath.IsAbs(dir) {
		dir = filepath.Join(result.Options().Dir, dir)
	}
	if err := write(r, result.Options(), dir, binary); err != nil {
		result.Refuse(engine.Invalid, diag.Manifest, "cannot write the workspace: %v", err)
	}
	return result, project.Show(result.Options().Dir, dir)
}

func write(r *engine.Run, opts engine.Options, dir, binary string) error {
	// The links are relative, and ".." leads from where a folder really is.
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	dir, err := filepath.EvalSymlinks(dir)
	home, homeErr := filepath.EvalSymlinks(r.Root.Dir)
	if err := errors.Join(err, homeErr); err != nil {
		return err
	}
	fetched := map[string]string{}
	for _, pin := range r.Pins {
		fetched[cache.Checkout("", pin.Commit)] = cache.Checkout(cache.Dir(), pin.Commit)
	}
	plan := &layout.Plan{Package: layout.Escape(relative(dir, home)), Fuel: opts.Fuel, MaxMemory: opts.MaxMemory,
		AllowUndef: opts.AllowUndef, DenyWarnings: opts.DenyWarnings, Modules: describe(r, opts, dir, home)}
	for _, name := range opts.AllowAxioms {
		plan.AllowAxioms = append(plan.AllowAxioms, layout.Escape(name))
	}
	return plan.Write(dir, binary, fetched)
}

// relative returns path from dir, with slashes.
func relative(dir, path string) string {
	if rel, err := filepath.Rel(dir, path); err == nil {
		path = rel
	}
	return filepath.ToSlash(path)
}

func target(m *engine.Module) string { return layout.Target(m.Own, m.ID.Package, m.ID.Name) }

// describe lists the targets for the workspace in dir; home is the package's physical folder.
// What goes into an action says nothing of where a package lies, so checkouts share their results.
func describe(r *engine.Run, opts engine.Options, dir, home string) []layout.Module {
	targets := make([]layout.Module, len(r.Modules))
	fetched := engine.ProjectOptions(&opts).Cache
	for i, m := range r.Modules {
		inner := relative(m.Origin().Package.Dir, m.File)
		t := layout.Module{Target: target(m), Package: layout.Escape(m.ID.Package), Name: layout.Escape(m.ID.Name),
			Shown: layout.Escape("<" + m.ID.Package + ">/" + inner), Fuel: r.Fuel(m), Imports: map[string]string{}}
		switch {
		case m.Builtin:
			t.Text, _ = m.Origin().Read()
		case m.Own:
			t.Shown, t.Link = layout.Escape(inner), layout.Escape(relative(dir, filepath.Join(home, inner)))
		case m.Origin().Package.Fetched():
			t.Link = layout.Escape(layout.Fetched + "/" + relative(fetched, m.File))
		default:
			t.Link = layout.Escape(relative(dir, m.File))
		}
		for i, imported := range m.Imports {
			if imported != nil {
				t.Imports[layout.Escape(m.ImportName(i))] = target(imported)
			}
		}
		targets[i] = t
	}
	return targets
}

// Workspace is what WriteWorkspace wrote, as the actions of a build see it.
type Workspace struct {
	// Options holds the limits and the policy that it was written with.
	Options engine.Options
	dir     string
	plan    *layout.Plan
}

// OpenWorkspace takes the workspace itself, or the folder of links that Bazel makes for a test,
// which also has the outputs of the steps.
func OpenWorkspace(dir, release string) (*Workspace, error) {
	path, err := filepath.Abs(filepath.Join(dir, layout.PlanFile))
	if err == nil {
		path, err = filepath.EvalSymlinks(path)
	}
	w := &Workspace{dir: filepath.Dir(path)}
	if err == nil {
		w.plan, err = layout.Read(w.dir)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the workspace: %w; run delc bazel again", err)
	}
	home := filepath.Join(w.dir, layout.Unescape(w.plan.Package))
	w.Options = engine.Options{Dir: home, Paths: []string{filepath.Join(home, manifest.File)}, Fuel: w.plan.Fuel, MaxMemory: w.plan.MaxMemory,
		AllowUndef: w.plan.AllowUndef, DenyWarnings: w.plan.DenyWarnings, NoCache: true, Locked: true, Offline: true}
	for _, name := range w.plan.AllowAxioms {
		w.Options.AllowAxioms = append(w.Options.AllowAxioms, layout.Unescape(name))
	}
	w.Options.Built = &engine.Outputs{Release: release, Fetched: filepath.Join(w.dir, layout.Fetched),
		Prefix: func(m *engine.Module) string { return filepath.Join(dir, target(m)) }}
	return w, nil
}

// Fresh finds the package's modules as Check would, and is Proved if they are the workspace's targets.
func (w *Workspace) Fresh(ctx context.Context) *engine.Result {
	opts := w.Options
	opts.ImportsOnly = true
	result := engine.Check(ctx, opts)
	stale := diag.Diagnostic{Code: diag.Manifest, Message: "the Bazel workspace is stale"}
	switch result.Status {
	case engine.Proved:
		const shown = 10
		changes := w.plan.Changes(describe(result.Runs()[0], opts, w.dir, opts.Dir))
		if len(changes) == 0 {
			return result
		}
		if len(changes) > shown {
			changes = append(changes[:shown], fmt.Sprintf("and %d more", len(changes)-shown))
		}
		for _, change := range changes {
			stale.Notes = append(stale.Notes, diag.Note{Label: "note", Text: change})
		}
	case engine.Wrong, engine.Invalid: // it was neither when it was written
		stale.Message += ": the package no longer loads from it"
	default:
		return result
	}
	stale.Notes = slices.Concat(stale.Notes, diag.Hint("run delc bazel again"))
	result.Add(engine.Diagnostic{Diagnostic: stale})
	result.Status = result.Status.And(engine.Invalid)
	return result
}

// Verdict gives the verdict of Check, from the outputs of the steps. With proofs, the Result can be exported.
func (w *Workspace) Verdict(ctx context.Context, proofs bool) *engine.Result {
	if result := w.Fresh(ctx); result.Status != engine.Proved {
		return result
	}
	opts := w.Options
	opts.Proofs = proofs
	return engine.Check(ctx, opts)
}

// Unescape undoes the escapes in a line of the arguments that a workspace's rules write.
func Unescape(line string) string { return layout.Unescape(line) }
