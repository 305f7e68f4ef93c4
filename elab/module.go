package elab

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"delc/elab/internal/message"
	"delc/elab/internal/resolve"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/strictness"
	"delc/internal/syntax"
	"delc/kernel"
)

// Check elaborates a module, and has the kernel check each declaration.
func Check(file *syntax.File, cfg Config) *Result {
	if cfg.Fuel == 0 {
		cfg.Fuel = scope.DefaultFuel
	}
	// Running ahead of the kernel is right only if it refuses nothing. If it does, start again in step.
	if cfg.Pipeline && !cfg.Profile && len(syntax.Unblocked(file.Decls)) >= pipelineFrom {
		if result := checkModule(file, cfg, true); result != nil {
			return result
		}
		cfg.resumed()
	}
	return checkModule(file, cfg, false)
}

// resumed reports whether the check was stopped, and may go on.
func (cfg Config) resumed() bool {
	return cfg.Stop != nil && cfg.Stop.Load() && cfg.Resume != nil && cfg.Resume()
}

// moduleChecker holds what the declarations of a module add up to.
type moduleChecker struct {
	declarer
	cfg     Config
	kernel  *kernelQueue
	result  *Result
	cost    *Cost
	stopped bool // the rest of the module is skipped
}

func checkModule(file *syntax.File, cfg Config, pipelined bool) *Result {
	queue := newKernelQueue(cfg, pipelined)
	defer queue.close()
	flat := syntax.Unblocked(file.Decls)
	top := scope.New(&cfg.Module, cfg.Fuel, len(flat))
	top.Interrupt, top.Library = cfg.Stop, cfg.Library
	iface := &scope.Interface{Module: cfg.Module}
	k := &moduleChecker{cfg: cfg, kernel: queue, result: &Result{Interface: iface, Scope: top}}
	k.declarer = k.renewed(&resolve.File{Decls: flat, IsVariable: func(name string) bool { return k.variables.Lookup(name) != nil }})
	if cfg.Index {
		k.Index = &Index{}
		k.result.Index = k.Index
	}
	for i, line := range file.Imports {
		k.importLine(line, cfg.Imports[i])
	}
	k.fixities(flat)
	k.nameless = syntax.InstanceNames(file.Decls)
	clean := k.declarations(file.Decls)
	if !queue.wait() {
		return nil
	}
	marks := k.Prover.Marks()
	k.Release()
	queue.checker.Release()
	k.exportFixities()
	iface.Beyond = func() ([]*scope.Interface, []scope.Mark) { return cfg.Imports, marks }
	if clean && !diag.HasErrors(k.result.Diagnostics) {
		k.warnOfUnusedImports()
	}
	slices.SortStableFunc(k.result.Diagnostics, func(a, b diag.Diagnostic) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	k.File.Decls, k.File.IsVariable = nil, nil
	return k.result
}

// declarations checks those of a file or a block, and reports whether all are proved.
func (k *moduleChecker) declarations(decls []syntax.Decl) (clean bool) {
	clean = true
	for _, d := range decls {
		switch d := d.(type) {
		case *syntax.Fixity:
		case *syntax.BadDecl:
			clean = k.skip(d)
		case *syntax.MarkList:
			clean = k.markList(d) && clean
		case *syntax.Variables:
			clean = k.declareVariables(d) && clean
		case *syntax.Block:
			clean = k.block(d) && clean
		case *syntax.Mutual:
			clean = k.declaration(d.Decls) && clean
		default:
			clean = k.declaration([]syntax.Decl{d}) && clean
		}
		if k.stopped = k.stopped || k.kernel.interrupted() && (!k.kernel.wait() || !k.cfg.resumed()); k.stopped {
			if !diag.HasErrors(k.result.Diagnostics) {
				k.add(diag.Diagnostic{Code: diag.Limit, Span: d.Span(), Message: "the check was interrupted", Stopped: true})
			}
			k.result.Interface.Partial = true
			break
		}
	}
	return clean
}

// skip declares the names of what cannot be checked, so that their uses cause no further error. It returns false.
func (k *moduleChecker) skip(d syntax.Decl) bool {
	k.Scope.LacksInstance = true
	for _, name := range syntax.DeclaredNames(d) {
		k.publish(&scope.Symbol{Name: name.Name, At: name.Start}, false)
	}
	return false
}

func (k *moduleChecker) add(ds ...diag.Diagnostic) {
	k.result.Diagnostics = append(k.result.Diagnostics, ds...)
}

// declaration checks a group, and declares its names whatever comes of that. It reports whether it is proved.
func (k *moduleChecker) declaration(decls []syntax.Decl) bool {
	if k.cfg.Profile {
		name := syntax.HeaderOf(decls[0]).Name
		k.cost = &Cost{Name: name.Name, Span: name.Span(), Unfolded: map[*core.Global]int64{}}
		k.M.Unfolded = k.cost.Unfolded
		k.kernel.checker.Count(k.cost.Unfolded)
		defer func() { k.result.Costs = append(k.result.Costs, *k.cost) }()
	}
	mark := k.Index.Mark()
	if !k.try(decls, true) {
		k.Index.Rewind(mark)
		k.try(decls, false)
	}
	k.add(k.Diagnostics...)
	group, failed := k.Group, k.Failed
	for _, a := range k.Admissions {
		if failed {
			a.Global = nil
		}
		k.result.Admissions = append(k.result.Admissions, a)
	}
	if !failed {
		k.result.Groups = append(k.result.Groups, group)
	}
	if failed && k.kernel.stopped() && k.kernel.wait() {
		// Let go of what the computation built before asking to go on: it may have been stopped for its memory.
		k.declarer, k.kernel.checker = k.renewed(k.File), kernel.New(k.cfg.Fuel, k.cfg.Stop, strictness.New)
		k.cfg.resumed()
	}
	for i, d := range decls {
		g := group[i]
		if failed {
			g = k.salvage(d)
		}
		k.declareNames(d, g)
		k.markDeclared(d, g)
	}
	return !failed
}

// renewed returns an elaborator for the same module that has computed nothing.
func (k *moduleChecker) renewed(file *resolve.File) declarer {
	e := newDeclarer(k.result.Scope)
	e.variables, e.nameless = k.variables, k.nameless
	e.File, e.Index, e.M.Stop = file, k.result.Index, k.kernel.interrupted
	return e
}

// try makes one attempt at a group, and reports whether its outcome stands.
func (k *moduleChecker) try(decls []syntax.Decl, hasty bool) (final bool) {
	start := k.now()
	k.begin(decls, hasty)
	k.Prover.SolverTime = 0
	final = k.Guarded(decls, func() {
		if k.Decl.Kind == core.Datatype {
			k.datatypes(decls)
		} else {
			k.functions(decls)
			k.checkInstances(decls)
		}
	})
	if k.cost != nil {
		k.cost.ElabTime, k.cost.ElabSteps = k.cost.ElabTime+time.Since(start), k.cost.ElabSteps+k.M.Steps()
		k.cost.SolverTime += k.Prover.SolverTime
	}
	if !final || k.Failed {
		return final
	}
	return k.Guarded(decls, func() {
		start := k.now()
		// What was left to the kernel may well be wrong, so its answer is awaited.
		err := k.kernel.add(k.Group, k.Assumed || !hasty)
		if k.cost != nil {
			k.cost.KernelTime, k.cost.KernelSteps = k.cost.KernelTime+time.Since(start), k.cost.KernelSteps+k.kernel.checker.Steps()
		}
		if refusal, refused := errors.AsType[*kernel.Error](err); refused {
			k.Hasty = k.Hasty && (refusal.Code != kernel.Termination || k.Copied) && refusal.Code != kernel.Limit
			if k.Fail(); !k.followsFailure(refusal) {
				k.Report(k.refusal(refusal, decls))
			}
		}
	})
}

func (k *moduleChecker) now() time.Time {
	if k.cost == nil {
		return time.Time{}
	}
	return time.Now()
}

// salvage returns a failed declaration's type as a postulate, if that is sound by itself; or nil.
func (k *moduleChecker) salvage(d syntax.Decl) *core.Global {
	mark := k.Index.Mark()
	defer k.Index.Rewind(mark)
	decls := []syntax.Decl{d}
	k.begin(decls, false)
	g := k.Decl
	*g = core.Global{Module: g.Module, Name: g.Name, Kind: core.Failed}
	k.Guarded(decls, func() {
		if _, ok := k.signature(syntax.HeaderOf(d), resultOf(d)); ok && k.kernel.add(k.Group, true) != nil {
			k.Fail()
		}
	})
	if k.Failed {
		return nil
	}
	k.result.Groups = append(k.result.Groups, k.Group)
	return g
}

// declareNames brings a declaration and its constructors into scope. g is nil if nothing of it is sound.
func (k *moduleChecker) declareNames(d syntax.Decl, g *core.Global) {
	h := syntax.HeaderOf(d)
	if g != nil {
		k.result.Decls = append(k.result.Decls, Decl{g, h.Name.Span(), h.Private})
	}
	k.declareName(h.Name, &scope.Symbol{Name: h.Name.Name, Global: g}, h.Private)
	var cons, methods []syntax.Member
	switch d := d.(type) {
	case *syntax.Data:
		cons = d.Constructors
	case *syntax.Record:
		if cons = []syntax.Member{{Name: d.Constructor}}; d.Class {
			methods = d.Fields
		}
	}
	if g != nil && g.Kind == core.Failed {
		g = nil
	}
	for tag, con := range cons {
		k.declareName(con.Name, &scope.Symbol{Name: con.Name.Name, Global: g, Con: tag + 1}, h.Private)
	}
	for i, field := range methods {
		k.declareName(field.Name, &scope.Symbol{Name: field.Name.Name, Global: g, Con: 1, Field: i + 1, Method: true}, h.Private)
	}
}

func (k *moduleChecker) declareName(name syntax.Ident, sym *scope.Symbol, private bool) {
	if name.Name == "_" {
		return
	}
	sym.At = name.Start
	for _, other := range k.Scope.Entry(name.Name).Own() {
		if other.Global != nil && !other.Method && !sym.Method && (other.Con == 0 || sym.Con == 0 || other.Global == sym.Global) {
			k.add(diag.Diagnostic{Code: diag.Duplicate, Span: name.Span(), Message: fmt.Sprintf("`%s` is already declared in this file", name.Name),
				Notes: []diag.Note{message.Hint("a file declares a name once; only constructors of different datatypes may share one")}})
			return
		}
	}
	k.publish(sym, private)
	k.NoteDeclaration(name.Span(), sym)
}

func (k *moduleChecker) publish(sym *scope.Symbol, private bool) {
	k.Scope.Declare(sym)
	if !private {
		k.result.Interface.Symbols = append(k.result.Interface.Symbols, sym)
	}
}
