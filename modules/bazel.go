package modules

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"delc/internal/diag"
	"delc/modules/internal/bazel"
	"delc/modules/internal/cache"
	"delc/modules/internal/project"
	"delc/modules/internal/unit"
)

// WriteWorkspace writes a Bazel workspace for the package that opts names, with its limits and
// its policy, and a copy of the binary. The folder is dir, or else "bazel" in the package's. It
// returns that folder as a user would write it. Nothing is checked but the imports.
func WriteWorkspace(ctx context.Context, dir, binary string, opts Options) (result *Result, shown string) {
	opts.ImportsOnly = true
	if result = Check(ctx, opts); result.Status != Proved {
		return result, ""
	}
	defer result.guard()
	r := result.runs[0]
	if len(result.runs) > 1 || r.Root.Manifest == nil || len(r.Targets) != len(r.Root.Files()) {
		result.refuse(Invalid, diag.Manifest, "a workspace is for one whole package: name the folder that has its dep.toml")
		return result, ""
	}
	if dir == "" {
		dir = filepath.Join(r.Root.Dir, "bazel")
	} else if !filepath.IsAbs(dir) {
		dir = filepath.Join(r.opts.Dir, dir)
	}
	if err := r.writeWorkspace(dir, binary); err != nil {
		result.refuse(Invalid, diag.Manifest, "cannot write the workspace: %v", err)
	}
	return result, project.Show(r.opts.Dir, dir)
}

func (r *run) writeWorkspace(dir, binary string) error {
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
	opts := r.opts
	plan := &bazel.Plan{Package: bazel.Escape(relative(dir, home)), Fuel: opts.Fuel, MaxMemory: opts.MaxMemory,
		AllowUndef: opts.AllowUndef, DenyWarnings: opts.DenyWarnings, Modules: r.targets(dir, home)}
	for _, name := range opts.AllowAxioms {
		plan.AllowAxioms = append(plan.AllowAxioms, bazel.Escape(name))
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

func (m *Module) target() string { return bazel.Target(m.Own, m.ID.Package, m.ID.Name) }

// targets describes the modules for the workspace in dir; home is the package's physical folder.
// What goes into an action says nothing of where a package lies, so checkouts share their results.
func (r *run) targets(dir, home string) []bazel.Module {
	targets := make([]bazel.Module, len(r.modules))
	fetched := r.opts.project().Cache
	for i, m := range r.modules {
		inner := relative(m.file.Package.Dir, m.File)
		t := bazel.Module{Target: m.target(), Package: bazel.Escape(m.ID.Package), Name: bazel.Escape(m.ID.Name),
			Shown: bazel.Escape("<" + m.ID.Package + ">/" + inner), Fuel: r.fuel(m), Imports: map[string]string{}}
		switch {
		case m.Builtin:
			t.Text, _ = m.file.Read()
		case m.Own:
			t.Shown, t.Link = bazel.Escape(inner), bazel.Escape(relative(dir, filepath.Join(home, inner)))
		case m.file.Package.Fetched():
			t.Link = bazel.Escape(bazel.Fetched + "/" + relative(fetched, m.File))
		default:
			t.Link = bazel.Escape(relative(dir, m.File))
		}
		for i, imported := range m.Imports {
			if imported != nil {
				t.Imports[bazel.Escape(m.lines[i].Module.Name)] = imported.target()
			}
		}
		targets[i] = t
	}
	return targets
}

// Workspace is what WriteWorkspace wrote, as the actions of a build see it.
type Workspace struct {
	// Options holds the limits and the policy that it was written with.
	Options Options
	dir     string
	plan    *bazel.Plan
}

// OpenWorkspace takes the workspace itself, or the folder of links that Bazel makes for a test,
// which also has the outputs of the steps.
func OpenWorkspace(dir, release string) (*Workspace, error) {
	path, err := filepath.Abs(filepath.Join(dir, bazel.PlanFile))
	if err == nil {
		path, err = filepath.EvalSymlinks(path)
	}
	w := &Workspace{dir: filepath.Dir(path)}
	if err == nil {
		w.plan, err = bazel.Read(w.dir)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the workspace: %w; run delc bazel again", err)
	}
	home := filepath.Join(w.dir, bazel.Unescape(w.plan.Package))
	w.Options = Options{Dir: home, Paths: []string{filepath.Join(home, "dep.toml")}, Fuel: w.plan.Fuel, MaxMemory: w.plan.MaxMemory,
		AllowUndef: w.plan.AllowUndef, DenyWarnings: w.plan.DenyWarnings, NoCache: true, Locked: true, Offline: true}
	for _, name := range w.plan.AllowAxioms {
		w.Options.AllowAxioms = append(w.Options.AllowAxioms, bazel.Unescape(name))
	}
	w.Options.built = &outputs{files: unit.Files{Release: release}, fetched: filepath.Join(w.dir, bazel.Fetched),
		prefix: func(m *Module) string { return filepath.Join(dir, m.target()) }}
	return w, nil
}

// Fresh finds the package's modules as Check would, and is Proved if they are the workspace's targets.
func (w *Workspace) Fresh(ctx context.Context) *Result {
	opts := w.Options
	opts.ImportsOnly = true
	result := Check(ctx, opts)
	stale := diag.Diagnostic{Code: diag.Manifest, Message: "the Bazel workspace is stale"}
	switch result.Status {
	case Proved:
		const shown = 10
		changes := w.plan.Changes(result.runs[0].targets(w.dir, opts.Dir))
		if len(changes) == 0 {
			return result
		}
		if len(changes) > shown {
			changes = append(changes[:shown], fmt.Sprintf("and %d more", len(changes)-shown))
		}
		for _, change := range changes {
			stale.Notes = append(stale.Notes, diag.Note{Label: "note", Text: change})
		}
	case Wrong, Invalid: // it was neither when it was written
		stale.Message += ": the package no longer loads from it"
	default:
		return result
	}
	stale.Notes = slices.Concat(stale.Notes, hint("run delc bazel again"))
	result.add(Diagnostic{Diagnostic: stale})
	result.Status = result.Status.And(Invalid)
	return result
}

// Verdict gives the verdict of Check, from the outputs of the steps. With proofs, the Result can be exported.
func (w *Workspace) Verdict(ctx context.Context, proofs bool) *Result {
	if result := w.Fresh(ctx); result.Status != Proved {
		return result
	}
	opts := w.Options
	opts.Proofs = proofs
	return Check(ctx, opts)
}

// Unescape undoes the escapes in a line of the arguments that a workspace's rules write.
func Unescape(line string) string { return bazel.Unescape(line) }
