package evidence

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
	"delc/internal/strictness"
	"delc/kernel"
	"delc/modules/engine"
	"delc/modules/internal/codec"
	"delc/modules/internal/project"
)

// Verify replays an exported file through the kernel, and applies the policy on axioms: that of
// opts, and of the package around opts.Dir. It also returns the number of declarations.
func Verify(ctx context.Context, name string, data []byte, opts engine.Options) (result *engine.Result, declarations int) {
	result = engine.NewResult(opts)
	defer result.Guard()
	x, err := codec.DecodeExport(data)
	if err != nil {
		result.Refuse(engine.Invalid, diag.Import, "cannot verify %s: %v", name, err)
		if opts.Recheck {
			secondOpinion(ctx, result, data, nil, opinion{verdict: engine.Invalid}, opts.Fuel)
		}
		return result, 0
	}
	opts = result.Options()
	m, problems := project.ReadManifest(engine.ProjectOptions(&opts))
	if result.AddProblems(problems); len(problems) > 0 {
		return result, 0
	}
	if m != nil {
		opts.AllowAxioms = slices.Concat(opts.AllowAxioms, m.AllowAxioms)
	}
	first := opinion{accepted: replay(ctx, result, x)}
	if first.verdict = result.Status; opts.Recheck {
		secondOpinion(ctx, result, data, x, first, opts.Fuel)
	}
	if first.verdict == engine.Proved {
		matchStd(ctx, result, x, releasedRecords())
		admit(result, x, opts)
	}
	if ctx.Err() != nil {
		result.Interrupt()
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
// It returns how many groups were accepted.
func replay(ctx context.Context, r *engine.Result, x *codec.Export) (accepted int) {
	var stop atomic.Bool
	ds := r.Within(ctx, &stop, func() []diag.Diagnostic {
		checker := kernel.New(r.Options().Fuel, &stop, strictness.New)
		for ; accepted < len(x.Groups); accepted++ {
			group := x.Groups[accepted]
			if group[0].Kind == core.Undef {
				continue
			}
			if err := checker.Add(group); err != nil && stop.Load() {
				return nil // Within says why
			} else if err != nil {
				return []diag.Diagnostic{refused(x, group, err)}
			}
		}
		return nil
	})
	if accepted == len(x.Groups) { // a stop that came after the last declaration has cut nothing short
		return accepted
	}
	for _, d := range ds {
		r.Add(engine.Diagnostic{Diagnostic: d})
	}
	return accepted
}

func refused(x *codec.Export, group []*core.Global, err error) diag.Diagnostic {
	d := diag.Diagnostic{Code: diag.Mismatch, Message: err.Error()}
	if refusal, ok := errors.AsType[*kernel.Error](err); ok {
		d.Message = fmt.Sprintf("the kernel refuses %s: %s", exportedName(x, cmp.Or(refusal.Decl, group[0])), refusal.Message)
		if refusal.Code != kernel.Malformed {
			d.Code = diag.Code(refusal.Code)
		}
	}
	return d
}

// admit applies the policy. A file holds only what its package uses, so every assumption in it counts.
func admit(r *engine.Result, x *codec.Export, opts engine.Options) {
	allowed, claimed := map[string]bool{}, map[string]int{}
	for _, qualified := range opts.AllowAxioms {
		module, name := engine.SplitName(qualified)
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
		case g.Kind == core.Undef && (opts.AllowUndef || named):
			r.Undefs++
		case g.Kind == core.Undef:
			r.Refuse(engine.Wrong, diag.Undef, "there is an undef in %s, which is not allowed", owner)
		case g.Kind != core.Axiom:
		case module == "" || !allowed[name]:
			r.Refuse(engine.Wrong, diag.Axiom, "the axiom %s is not allowed", name)
		case claimed[name] > 1:
			r.Refuse(engine.Wrong, diag.Axiom, "several axioms are named %s, so the name allows none of them", name)
		default:
			r.Axioms++
		}
	}
}
