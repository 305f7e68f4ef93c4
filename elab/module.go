package elab

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/kernel"
)

// Check elaborates a module, and has the kernel check each declaration.
func Check(file *syntax.File, cfg Config) *Result {
	if cfg.Fuel == 0 {
		cfg.Fuel = DefaultFuel
	}
	// Running ahead of the kernel is right only if it refuses nothing. If it does, start again in step.
	if cfg.Pipeline && !cfg.Profile && len(file.Decls) >= pipelineFrom {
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
	*elaborator
	cfg    Config
	kernel *kernelQueue
	result *Result
	cost   *Cost
}

func checkModule(file *syntax.File, cfg Config, pipelined bool) *Result {
	queue := newKernelQueue(cfg, pipelined)
	defer queue.close()
	scope := newScope(&cfg.Module, cfg.Fuel, len(file.Decls))
	scope.decls, scope.interrupt, scope.library = file.Decls, cfg.Stop, cfg.Library
	iface := &Interface{Module: cfg.Module}
	k := &moduleChecker{elaborator: &elaborator{scope: scope}, cfg: cfg, kernel: queue, result: &Result{Interface: iface, Scope: scope}}
	k.elaborator = k.renewed()
	if cfg.Index {
		k.index = &Index{}
		k.result.Index = k.index
	}
	for i, line := range file.Imports {
		k.add(scope.addImport(line, cfg.Imports[i])...)
		if imp := scope.imports[i]; line.Public {
			if iface.Partial = iface.Partial || imp.From == nil || imp.From.Partial; imp.From != nil {
				iface.Reexports = append(iface.Reexports, imp.Reexport)
			}
		}
	}
	k.fixities(file.Decls)
	clean := true
	for _, d := range file.Decls {
		switch d := d.(type) {
		case *syntax.Fixity:
		case *syntax.BadDecl:
			clean = false
			for _, name := range d.Names {
				k.publish(&Symbol{Name: name.Name}, false)
			}
		case *syntax.Mutual:
			clean = k.declaration(d.Decls) && clean
		default:
			clean = k.declaration([]syntax.Decl{d}) && clean
		}
		if queue.interrupted() && (!queue.wait() || !cfg.resumed()) {
			if !diag.HasErrors(k.result.Diagnostics) {
				k.add(diag.Diagnostic{Code: diag.Limit, Span: d.Span(), Message: "the check was interrupted"})
			}
			iface.Partial = true
			break
		}
	}
	if !queue.wait() {
		return nil
	}
	k.release()
	queue.checker.Release()
	k.exportFixities()
	if clean && !diag.HasErrors(k.result.Diagnostics) {
		k.add(scope.unusedImports()...)
	}
	slices.SortStableFunc(k.result.Diagnostics, func(a, b diag.Diagnostic) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	scope.decls = nil
	return k.result
}

func (k *moduleChecker) add(ds ...diag.Diagnostic) {
	k.result.Diagnostics = append(k.result.Diagnostics, ds...)
}

// fixities reads the fixity declarations, which hold in the whole file.
func (k *moduleChecker) fixities(decls []syntax.Decl) {
	for _, d := range decls {
		f, ok := d.(*syntax.Fixity)
		if !ok {
			continue
		}
		for _, op := range f.Ops {
			if old, twice := k.scope.fixities[op.Name]; twice && old != (Fixity{f.Assoc, f.Level}) {
				k.add(diag.Diagnostic{Code: diag.Duplicate, Span: op.Span(), Message: fmt.Sprintf("`%s` already has another fixity in this file", op.Name)})
				continue
			}
			k.scope.fixities[op.Name] = Fixity{f.Assoc, f.Level}
		}
	}
}

// exportFixities sends each public operator out with its fixity, even one that was imported.
func (k *moduleChecker) exportFixities() {
	iface := k.result.Interface
	iface.Fixities = maps.Clone(k.scope.fixities)
	for _, s := range iface.Symbols {
		if _, own := iface.Fixities[s.Name]; !own && k.scope.entry(s.Name).fixity != nil {
			iface.Fixities[s.Name], _ = k.scope.fixity(s.Name)
		}
	}
}

// declaration checks a group, and declares its names whatever comes of that. It reports whether it is proved.
func (k *moduleChecker) declaration(decls []syntax.Decl) bool {
	if k.cfg.Profile {
		name := syntax.HeaderOf(decls[0]).Name
		k.cost = &Cost{Name: name.Name, Span: name.Span(), Unfolded: map[*core.Global]int64{}}
		k.m.Unfolded = k.cost.Unfolded
		k.kernel.checker.Count(k.cost.Unfolded)
		defer func() { k.result.Costs = append(k.result.Costs, *k.cost) }()
	}
	mark := k.index.mark()
	if !k.try(decls, true) {
		k.index.rewind(mark)
		k.try(decls, false)
	}
	k.add(k.diagnostics...)
	group, failed := k.group, k.failed
	for _, a := range k.admissions {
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
		k.elaborator, k.kernel.checker = k.renewed(), kernel.New(k.cfg.Fuel, k.cfg.Stop)
		k.cfg.resumed()
	}
	for i, d := range decls {
		g := group[i]
		if failed {
			g = k.salvage(d)
		}
		k.declareNames(d, g)
	}
	return !failed
}

// renewed returns an elaborator for the same module that has computed nothing.
func (k *moduleChecker) renewed() *elaborator {
	e := newElaborator(k.scope)
	e.index, e.m.Stop = k.index, k.kernel.interrupted
	return e
}

// try makes one attempt at a group, and reports whether its outcome stands.
func (k *moduleChecker) try(decls []syntax.Decl, hasty bool) (final bool) {
	start := k.now()
	k.begin(hasty)
	k.newGroup(decls)
	final = k.guarded(decls, func() {
		if k.decl.Kind == core.Datatype {
			k.datatypes(decls)
		} else {
			k.functions(decls)
		}
	})
	if k.cost != nil {
		k.cost.ElabTime, k.cost.ElabSteps = k.cost.ElabTime+time.Since(start), k.cost.ElabSteps+k.m.Steps()
	}
	if !final || k.failed {
		return final
	}
	return k.guarded(decls, func() {
		start := k.now()
		// What was left to the kernel may well be wrong, so its answer is awaited.
		err := k.kernel.add(k.group, k.assumed || !hasty)
		if k.cost != nil {
			k.cost.KernelTime, k.cost.KernelSteps = k.cost.KernelTime+time.Since(start), k.cost.KernelSteps+k.kernel.checker.Steps()
		}
		var refusal *kernel.Error
		if errors.As(err, &refusal) {
			k.hasty = k.hasty && refusal.Code != kernel.Termination && refusal.Code != kernel.Limit
			if k.fail(); !k.followsFailure(refusal) {
				k.report(k.refusal(refusal, decls))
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

// guarded runs f, and turns a limit or a fault into an error of the declaration in hand.
// It reports false if a hasty attempt is to be made again.
func (e *elaborator) guarded(decls []syntax.Decl, f func()) (final bool) {
	defer func() {
		r := recover()
		limit, isLimit := r.(core.Limit)
		if final = r == nil || isLimit || !e.hasty; r == nil || !final {
			return
		}
		e.hasty = false
		name := syntax.HeaderOf(decls[max(0, slices.Index(e.group, e.decl))]).Name
		switch at, circular := r.(circularAt); {
		case circular:
			e.errorf(diag.Unsolved, cmp.Or(diag.Span(at), name.Span()), "what is inferred here would have to contain itself", hint("write it out"))
		case e.failed: // it may only have been looking for further errors
			if len(e.diagnostics) > 0 || !isLimit {
				return
			}
			fallthrough
		case isLimit:
			e.report(limitError(name, limit))
		default:
			e.errorf(diag.Internal, name.Span(), fmt.Sprintf("checking `%s` failed: %v", name.Name, r), faultHint)
		}
	}()
	f()
	return true
}

// salvage returns a failed declaration's type as a postulate, if that is sound by itself; or nil.
func (k *moduleChecker) salvage(d syntax.Decl) *core.Global {
	mark := k.index.mark()
	defer k.index.rewind(mark)
	decls := []syntax.Decl{d}
	k.begin(false)
	k.newGroup(decls)
	g := k.decl
	*g = core.Global{Module: g.Module, Name: g.Name, Kind: core.Failed}
	k.guarded(decls, func() {
		if _, ok := k.signature(syntax.HeaderOf(d), resultOf(d)); ok && k.kernel.add(k.group, true) != nil {
			k.fail()
		}
	})
	if k.failed {
		return nil
	}
	k.result.Groups = append(k.result.Groups, k.group)
	return g
}

// declareNames brings a declaration and its constructors into scope. g is nil if nothing of it is sound.
func (k *moduleChecker) declareNames(d syntax.Decl, g *core.Global) {
	h := syntax.HeaderOf(d)
	if g != nil {
		k.result.Decls = append(k.result.Decls, Decl{g, h.Name.Span(), h.Private})
	}
	k.declareName(h.Name, &Symbol{Name: h.Name.Name, Global: g}, h.Private)
	var cons []syntax.Member
	switch d := d.(type) {
	case *syntax.Data:
		cons = d.Constructors
	case *syntax.Record:
		cons = []syntax.Member{{Name: d.Constructor}}
	}
	if g != nil && g.Kind == core.Failed {
		g = nil
	}
	for tag, con := range cons {
		k.declareName(con.Name, &Symbol{Name: con.Name.Name, Global: g, Con: tag + 1}, h.Private)
	}
}

func (k *moduleChecker) declareName(name syntax.Ident, sym *Symbol, private bool) {
	if name.Name == "_" {
		return
	}
	for _, other := range k.scope.entry(name.Name).own() {
		if other.Global != nil && (other.Con == 0 || sym.Con == 0 || other.Global == sym.Global) {
			k.add(diag.Diagnostic{Code: diag.Duplicate, Span: name.Span(), Message: fmt.Sprintf("`%s` is already declared in this file", name.Name),
				Notes: []diag.Note{hint("a file declares a name once; only constructors of different datatypes may share one")}})
			return
		}
	}
	k.publish(sym, private)
	k.noteDeclaration(name.Span(), sym)
}

func (k *moduleChecker) publish(sym *Symbol, private bool) {
	k.scope.declare(sym)
	if !private {
		k.result.Interface.Symbols = append(k.result.Interface.Symbols, sym)
	}
}
