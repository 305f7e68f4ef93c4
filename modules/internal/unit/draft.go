package unit

import (
	"encoding/binary"

	"delc/internal/core"
	"delc/modules/internal/codec"
)

// drafts encodes each global as soon as the kernel has accepted it: on the kernel's goroutine,
// while its terms are still in the processor's cache. References are left as gaps, since
// globals get their numbers only when the whole interface is known.
type drafts struct {
	codec.Encoder
	of map[*core.Global]*entry

	keptBytes   store[byte]
	keptGaps    store[gap]
	keptUses    store[*entry]
	keptEntries store[entry]

	// These, and Buf, are scratch space for the global in hand.
	gaps   []gap
	uses   []*entry
	serial int
}

// entry is what is known of a global that the module declares or mentions.
type entry struct {
	global *core.Global
	usedBy int // the serial number of the last draft that mentions it

	ref      Ref
	numbered bool // it has its ref

	// A global of the module's own has a draft: its signature and body, but for the references.
	accepted        bool // in the result, not just in an attempt that was dropped
	signature, body piece
	uses            []*entry // all that it mentions, but for what is built in
	height          int
}

type piece struct {
	bytes []byte
	gaps  []gap
}

// gap is where a reference belongs.
type gap struct {
	at int
	to *entry
}

// store holds copies, in chunks of which the last is used again after a reset.
type store[T any] []T

// The sizes of chunks, in items.
const (
	firstChunk   = 32
	largestChunk = 1 << 16
)

func (s *store[T]) keep(items ...T) []T {
	if len(items) > cap(*s)-len(*s) {
		*s = make([]T, 0, max(len(items), min(2*cap(*s)+firstChunk, largestChunk)))
	}
	*s = append(*s, items...)
	return (*s)[len(*s)-len(items):]
}

// reset forgets all drafts, and prepares for about size new ones.
func (d *drafts) reset(size int) {
	clear(d.keptEntries)
	clear(d.keptUses)
	clear(d.keptGaps)
	d.keptBytes, d.keptGaps, d.keptUses, d.keptEntries = d.keptBytes[:0], d.keptGaps[:0], d.keptUses[:0], d.keptEntries[:0]
	if clear(d.of); d.of == nil {
		d.of = make(map[*core.Global]*entry, size)
	}
	d.Ref = func(g *core.Global) { d.gaps = append(d.gaps, gap{len(d.Buf), d.use(g)}) }
}

func (d *drafts) entry(g *core.Global) *entry {
	e := d.of[g]
	if e == nil {
		e = &d.keptEntries.keep(entry{global: g})[0]
		d.of[g] = e
	}
	return e
}

// use counts g among the uses of the global in hand.
func (d *drafts) use(g *core.Global) *entry {
	const few = 8 // so many are quicker to go through than to look up
	for _, e := range d.uses[:min(len(d.uses), few)] {
		if e.global == g {
			return e
		}
	}
	e := d.entry(g)
	if e.usedBy != d.serial {
		e.usedBy, d.uses = d.serial, append(d.uses, e)
	}
	return e
}

func (d *drafts) add(group []*core.Global) {
	for _, g := range group {
		d.Buf, d.gaps, d.uses, d.serial = d.Buf[:0], d.gaps[:0], d.uses[:0], d.serial+1
		d.Signature(g)
		size, count := len(d.Buf), len(d.gaps)
		if g.Kind == core.Definition || g.Kind == core.Theorem {
			d.Term(g.Body)
		}
		if g.Fast.Uses != nil {
			d.use(g.Fast.Uses)
		}
		bytes, gaps := d.keptBytes.keep(d.Buf...), d.keptGaps.keep(d.gaps...)
		for i := count; i < len(gaps); i++ {
			gaps[i].at -= size
		}
		e := d.entry(g)
		e.signature, e.body, e.uses = piece{bytes[:size], gaps[:count]}, piece{bytes[size:], gaps[count:]}, d.keptUses.keep(d.uses...)
	}
}

// fill writes a piece of a draft, with its references.
func (e *encoder) fill(p piece) {
	buf, done := e.Buf, 0
	for _, gap := range p.gaps {
		ref := e.number(gap.to)
		buf, done = append(buf, p.bytes[done:gap.at]...), gap.at
		buf = binary.AppendUvarint(binary.AppendUvarint(buf, uint64(codec.Builtins+ref.Module)), uint64(ref.Index))
	}
	e.Buf = append(buf, p.bytes[done:]...)
}
