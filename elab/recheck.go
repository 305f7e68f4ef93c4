package elab

import (
	"sync/atomic"

	"delc/elab/scope"
	"delc/internal/syntax"
)

// Recheck checks d in place of the declaration that starts at the offset, and changes nothing.
// It returns the outcome of d alone, and whether the kernel has accepted it. r must have an Index.
func (r *Result) Recheck(offset int32, d syntax.Decl, stop *atomic.Bool) (_ *Result, proved bool) {
	top := r.Index.Before(r.Scope, offset, stop)
	cfg := Config{Module: *top.Module, Fuel: top.Fuel, Stop: stop}
	result := &Result{Interface: &scope.Interface{Module: cfg.Module}, Scope: top, Index: &Index{}}
	k := &moduleChecker{declarer: newDeclarer(top), cfg: cfg, kernel: newKernelQueue(cfg, false), result: result}
	k.Index = result.Index
	for _, at := range r.shared {
		if at.from <= offset {
			k.variables, top.Block = at.variables, at.block
		}
	}
	if top.Block != nil { // so that the block itself gains no member
		top.Block = &scope.Block{Outer: top.Block, Size: top.Block.Size}
	}
	switch d := d.(type) {
	case *syntax.Fixity, *syntax.BadDecl, *syntax.MarkList, *syntax.Variables, *syntax.Block:
	case *syntax.Mutual:
		proved = k.declaration(d.Decls)
	default:
		proved = k.declaration([]syntax.Decl{d})
	}
	return result, proved
}
