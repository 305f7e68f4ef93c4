package modules

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/kernel"
	"delc/modules/internal/codec"
	"delc/modules/internal/project"
)

// Export returns the package's declarations, and all that they depend on, in the format that
// Verify reads. The check must have been of one package, with Tools.Proofs, and Proved.
func (r *Result) Export() ([]byte, error) {
	if len(r.runs) != 1 || r.Status != Proved || !r.opts.Proofs {
		return nil, errors.New("only one package at a time can be exported, once it is proved")
	}
	return export(r.runs[0].Root.Name, r.Modules), nil
}

// export walks back from the last declaration, so that each is reached before those it uses.
func export(name string, modules []*Module) []byte {
	x := &codec.Export{Package: name, Visible: map[core.Module]string{}}
	needed := map[*core.Global]bool{}
	for _, m := range slices.Backward(modules) {
		if !strings.Contains(m.Name, "/") {
			x.Visible[m.ID] = m.Name
		}
		for _, indices := range slices.Backward(m.linked.Groups()) {
			if !m.Own && !slices.ContainsFunc(indices, func(i int) bool { return needed[m.linked.Address(i)] }) {
				continue
			}
			var group, undefs []*core.Global
			for _, i := range indices {
				g := m.linked.Global(i)
				group = append(group, g)
				for _, used := range kernel.Uses(g) {
					if used.Kind == core.Undef && !needed[used] {
						undefs = append(undefs, used)
					}
					needed[used] = true
				}
			}
			x.Groups = append(x.Groups, group)
			for _, undef := range undefs {
				x.Groups = append(x.Groups, []*core.Global{undef})
			}
		}
	}
	slices.Reverse(x.Groups)
	return x.Encode()
}

// ReadExport returns the groups of declarations in an exported file. Nothing has checked them.
func ReadExport(data []byte) ([][]*core.Global, error) {
	x, err := codec.DecodeExport(data)
	if err != nil {
		return nil, err
	}
	return x.Groups, nil
}

// Verify replays an exported file through the kernel, and applies the policy on axioms: that of
// opts, and of the package around opts.Dir. It also returns the number of declarations.
func Verify(ctx context.Context, name string, data []byte, opts Options) (result *Result, declarations int) {
	result = &Result{opts: opts.withDefaults()}
	defer result.guard()
	x, err := codec.DecodeExport(data)
	if err != nil {
		result.refuse(Invalid, diag.Import, "cannot verify %s: %v", name, err)
		return result, 0
	}
	m, problems := project.ReadManifest(result.opts.project())
	if result.addProblems(problems); len(problems) > 0 {
		return result, 0
	}
	if m != nil {
		result.opts.AllowAxioms = slices.Concat(opts.AllowAxioms, m.AllowAxioms)
	}
	if result.replay(ctx, x); result.Status == Proved {
		result.matchStd(ctx, x)
		result.admit(x)
	}
	if ctx.Err() != nil {
		result.interrupt()
	}
	return result, len(slices.Concat(x.Groups...))
}

func exportedName(x *codec.Export, g *core.Global) string {
	if visible := x.Visible[*g.Module]; visible != "" {
		return visible + "." + g.Name
	}
	return g.Module.Package + "/" + g.Module.Name + "." + g.Name
}

// replay stops at the first refusal, since whatever uses that group would be refused too.
func (r *Result) replay(ctx context.Context, x *codec.Export) {
	l := newLimiter(ctx, r.opts.MaxMemory)
	defer l.close()
	var stop atomic.Bool
	var err error
	var group []*core.Global
	l.watch(&stop, func() {
		checker := kernel.New(r.opts.Fuel, &stop)
		for _, group = range x.Groups {
			if group[0].Kind == core.Undef {
				continue
			}
			if err = checker.Add(group); err != nil {
				return
			}
		}
	})
	if err == nil {
		return
	}
	d := diag.Diagnostic{Code: diag.Mismatch, Message: err.Error()}
	if refusal, ok := errors.AsType[*kernel.Error](err); ok {
		d.Message = fmt.Sprintf("the kernel refuses %s: %s", exportedName(x, cmp.Or(refusal.Decl, group[0])), refusal.Message)
		if refusal.Code != kernel.Malformed {
			d.Code = diag.Code(refusal.Code)
		}
	}
	if stop.Load() {
		d = outOfMemory(nil, r.opts.MaxMemory)[0]
	}
	r.add(Diagnostic{Diagnostic: d})
}

// admit applies the policy. A file holds only what its package uses, so every assumption in it counts.
func (r *Result) admit(x *codec.Export) {
	allowed, claimed := map[string]bool{}, map[string]int{}
	for _, qualified := range r.opts.AllowAxioms {
		module, name := splitName(qualified)
		allowed[module+"."+name] = true
	}
	globals := slices.Concat(x.Groups...)
	for _, g := range globals {
		if g.Kind == core.Axiom {
			claimed[exportedName(x, g)]++
		}
	}
	for _, g := range globals {
		name, module := exportedName(x, g), x.Visible[*g.Module]
		// As in a check, a dependency's undef is also allowed by the name of its declaration.
		owner := strings.TrimSuffix(name, ".undef")
		named := module != "" && g.Module.Package != x.Package && allowed[owner] && claimed[owner] == 0
		switch {
		case g.Kind == core.Undef && (r.opts.AllowUndef || named):
			r.Undefs++
		case g.Kind == core.Undef:
			r.refuse(Wrong, diag.Undef, "there is an undef in %s, which is not allowed", owner)
		case g.Kind != core.Axiom:
		case module == "" || !allowed[name]:
			r.refuse(Wrong, diag.Axiom, "the axiom %s is not allowed", name)
		case claimed[name] > 1:
			r.refuse(Wrong, diag.Axiom, "several axioms are named %s, so the name allows none of them", name)
		default:
			r.Axioms++
		}
	}
}
