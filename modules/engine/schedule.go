package engine

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"slices"
	"sync"
	"sync/atomic"

	"delc/elab"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/memory"
	"delc/internal/syntax"
	"delc/modules/internal/cache"
	"delc/modules/internal/codec"
	"delc/modules/internal/unit"
)

// pipelineFrom is the size of source from which a second goroutine pays for itself.
const pipelineFrom = 16 << 10

// manyModules is how many modules keep several workers busy even if all are cached. For fewer,
// waking a thread costs more than it saves, until one has to be checked.
const manyModules = 200

// scheduler checks modules as their imports finish.
type scheduler struct {
	*Run
	ctx     context.Context
	ready   chan *Module
	done    atomic.Int64
	limiter *limiter
	hiring  sync.Once
	workers sync.WaitGroup
	// alone is shared by the modules being checked, or held by one that is tried again by itself.
	alone sync.RWMutex
}

func (r *Run) schedule(ctx context.Context) {
	if len(r.Modules) == 0 {
		return
	}
	s := &scheduler{Run: r, ctx: ctx, ready: make(chan *Module, len(r.Modules)), limiter: newLimiter(ctx, r.opts.MaxMemory)}
	defer s.limiter.close()
	for _, m := range r.Modules {
		for _, imported := range m.Imports {
			if imported != nil {
				imported.users = append(imported.users, m)
				m.waiting.Add(1)
			}
		}
		if m.waiting.Load() == 0 {
			s.ready <- m
		}
	}
	if len(r.Modules) >= manyModules {
		s.hire()
	}
	s.work()
	s.workers.Wait()
}

// hire starts the other workers, as far as there are modules left for them.
func (s *scheduler) hire() {
	s.hiring.Do(func() {
		for range min(s.opts.Jobs, len(s.Modules)-int(s.done.Load())) - 1 {
			s.workers.Go(s.work)
		}
	})
}

func (s *scheduler) work() {
	memory.ReserveStack()
	for m := range s.ready {
		if !m.unread && s.ctx.Err() == nil {
			s.build(m)
		}
		for _, user := range m.users {
			if user.waiting.Add(-1) == 0 {
				s.ready <- user
			}
		}
		if int(s.done.Add(1)) == len(s.Modules) {
			close(s.ready)
		}
	}
}

func (r *Run) find(id core.Module) *unit.Linked {
	if m := r.byID[id]; m != nil {
		return m.linked
	}
	return nil
}

// remembered is what a session keeps of a module. It is only good above the very same imports,
// since a global's identity is its address.
type remembered struct {
	key     cache.Key
	hash    [sha256.Size]byte
	proofs  bool
	imports []*unit.Linked
	linked  *unit.Linked
	syntax  *syntax.File
	elab    *elab.Result
	stop    *atomic.Bool
}

func (r *Run) remember(m *Module) remembered {
	return remembered{m.key, m.linked.Hash, r.opts.Proofs, m.linkedImports(), m.linked, m.Syntax, m.Elab, m.stop}
}

func (m *Module) linkedImports() []*unit.Linked {
	imports := make([]*unit.Linked, len(m.Imports))
	for i, imported := range m.Imports {
		if imported != nil {
			imports[i] = imported.linked
		}
	}
	return imports
}

// Fuel leaves the built-in library its usual amount, so that a small --fuel is about the user's
// proofs alone. An entry module's fuel also bounds what is evaluated in its scope.
func (r *Run) Fuel(m *Module) int64 {
	if m.Builtin && !m.Entry {
		return DefaultFuel
	}
	return r.opts.Fuel
}

// keyOf hashes all that m's check depends on, but for the binary, which its pack is named after.
func keyOf(m *Module, imports []*unit.Linked, fuel int64) cache.Key {
	const typicalSize = 256
	w := codec.Writer{Buf: binary.LittleEndian.AppendUint64(make([]byte, 0, typicalSize), uint64(fuel))}
	w.Text(m.ID.Package)
	w.Text(m.ID.Name)
	w.Bytes(m.digest[:])
	for _, l := range imports {
		if w.Bool(l != nil); l != nil {
			w.Bytes(l.Hash[:])
		}
	}
	return sha256.Sum256(w.Buf)
}

// build gives m its facts and its interface, from the cache or by checking it.
func (s *scheduler) build(m *Module) {
	defer m.guard()
	if s.opts.Built != nil {
		s.adopt(m)
		return
	}
	opts, pack, imports := s.opts, m.pack(), m.linkedImports()
	m.key = keyOf(m, imports, s.Fuel(m))
	last, known := s.session.last[m.ID]
	known = known && last.proofs == opts.Proofs && slices.Equal(last.imports, imports)
	keep, profile := opts.Keep != nil && opts.Keep(m), opts.Profile && m.Own
	if keep && known && last.key == m.key && last.elab != nil && (last.elab.Index != nil || !opts.Index) {
		m.Syntax, m.Elab, m.stop = last.syntax, last.elab, last.stop
	}

	u := unit.FromParts(pack.Get(m.ID.Name, m.key))
	m.Cached = u != nil && !profile && (!keep || m.Elab != nil)
	stopped := false
	if !m.Cached {
		s.hire()
		u, stopped = s.checkWithinLimits(m, imports, keep)
	}
	m.takeFacts(u, stopped, opts.MaxMemory)
	if stopped { // what it never got to must not look like its importers' mistakes
		m.Syntax, m.Elab = nil, nil
		return
	}
	if !m.Cached && !m.starved && !slices.ContainsFunc(m.facts.Diagnostics, func(d diag.Diagnostic) bool { return d.Code == diag.Internal }) {
		pack.Put(m.ID.Name, m.key, u.Parts())
	}
	var err error
	if known && last.hash == u.Hash && (!opts.Proofs || last.key == m.key) {
		m.linked = last.linked
	} else if m.linked, err = s.session.linker.Link(u, opts.Proofs, s.find); err != nil {
		panic(err)
	}
}

func (m *Module) takeFacts(u *unit.Unit, stopped bool, maxMemory int64) {
	var err error
	if m.facts, err = unit.ReadFacts(u.Facts); err != nil {
		panic(err)
	}
	// A stop that came as a declaration ended, and was lifted again, has cut nothing short.
	if m.starved = m.starved && (stopped || m.facts.Incomplete || diag.HasErrors(m.facts.Diagnostics)); stopped || m.starved {
		m.facts.Diagnostics = outOfMemory(m.facts.Diagnostics, maxMemory)
	}
}

// checkWithinLimits checks m. When memory runs out among several modules, nobody can tell
// whose fault it is, so each is tried again alone.
func (s *scheduler) checkWithinLimits(m *Module, imports []*unit.Linked, keep bool) (u *unit.Unit, stopped bool) {
	attempt := func(turn sync.Locker) (crowded bool) {
		turn.Lock()
		defer turn.Unlock()
		m.stop, m.starved = new(atomic.Bool), false
		crowded = s.limiter.watch(m.stop, func() { u = s.checkModule(m, imports, keep) })
		stopped = m.stop.Load()
		return crowded
	}
	if attempt(s.alone.RLocker()) && s.ctx.Err() == nil {
		u, m.Syntax, m.Elab = nil, nil, nil
		attempt(&s.alone)
	}
	return u, stopped
}

func (s *scheduler) checkModule(m *Module, imports []*unit.Linked, keep bool) *unit.Unit {
	opts := s.opts
	if opts.Progress != nil {
		opts.Progress(int(s.done.Load()), len(s.Modules), m.Name)
	}
	in := unit.Input{Module: m.ID, Text: m.Source.Text, Imports: make(map[string]*unit.Linked, len(imports)), Find: s.find,
		Fuel: s.Fuel(m), Stop: m.stop, Profile: opts.Profile && m.Own, Index: opts.Index && keep, Keep: keep,
		Pipeline: len(m.Source.Text) >= pipelineFrom && s.limiter.busy()+len(s.ready) < opts.Jobs}
	in.Resume = func() bool {
		m.starved = true
		return s.limiter.resume(m.stop)
	}
	for i, line := range m.lines {
		in.Imports[line.Module.Name] = imports[i]
	}
	u, file, result := unit.Check(in)
	m.Costs = result.Costs
	if keep {
		if m.Syntax, m.Elab = file, result; opts.Trim != nil {
			opts.Trim(result)
		}
	}
	return u
}
