package unit

import (
	"slices"

	"delc/internal/core"
	"delc/modules/internal/codec"
)

// drafts encodes each global as soon as the kernel has accepted it: on the kernel's goroutine,
// while its terms are still in the processor's cache. References are left as gaps, since
// globals get their numbers only when the whole interface is known.
type drafts struct {
	codec.Encoder
	of map[*core.Global]*draft

	keptBytes  store[byte]
	keptGaps   store[gap]
	keptUses   store[*core.Global]
	keptDrafts store[draft]

	// These, and Buf, are scratch space for the global in hand.
	gaps  []gap
	uses  []*core.Global
	place map[*core.Global]int // in uses, once they are many
}

// draft is a global's signature and body, but for the references.
type draft struct {
	signature, body piece
	uses            []*core.Global // all that it mentions, but for what is built in
	height          int
	accepted        bool // in the result, not just in an attempt that was dropped
}

type piece struct {
	bytes []byte
	gaps  []gap
}

// gap is where the reference to one of a draft's uses belongs.
type gap struct{ at, use int32 }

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
	clear(d.keptUses)
	d.keptBytes, d.keptGaps, d.keptUses, d.keptDrafts = d.keptBytes[:0], d.keptGaps[:0], d.keptUses[:0], d.keptDrafts[:0]
	d.of = make(map[*core.Global]*draft, size)
	d.Ref = func(g *core.Global) { d.gaps = append(d.gaps, gap{int32(len(d.Buf)), int32(d.use(g))}) }
}

// use returns the place of g among the uses of the global in hand.
func (d *drafts) use(g *core.Global) int {
	const few = 32
	if i := slices.Index(d.uses[:min(len(d.uses), few)], g); i >= 0 {
		return i
	}
	if len(d.uses) >= few {
		if i, ok := d.place[g]; ok {
			return i
		}
		if d.place == nil {
			d.place = map[*core.Global]int{}
		}
		d.place[g] = len(d.uses)
	}
	d.uses = append(d.uses, g)
	return len(d.uses) - 1
}

func (d *drafts) add(group []*core.Global) {
	for _, g := range group {
		d.Buf, d.gaps, d.uses, d.place = d.Buf[:0], d.gaps[:0], d.uses[:0], nil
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
			gaps[i].at -= int32(size)
		}
		d.of[g] = &d.keptDrafts.keep(draft{signature: piece{bytes[:size], gaps[:count]}, body: piece{bytes[size:], gaps[count:]},
			uses: d.keptUses.keep(d.uses...)})[0]
	}
}

// fill writes a piece of d, with its references.
func (e *encoder) fill(d *draft, p piece) {
	e.known = slices.Grow(e.known[:0], len(d.uses))[:len(d.uses)]
	for i := range e.known {
		e.known[i].Index = -1
	}
	done := int32(0)
	for _, gap := range p.gaps {
		ref := &e.known[gap.use]
		if ref.Index < 0 {
			*ref = e.ref(d.uses[gap.use])
		}
		e.Buf, done = append(e.Buf, p.bytes[done:gap.at]...), gap.at
		e.writeRef(*ref)
	}
	e.Buf = append(e.Buf, p.bytes[done:]...)
}
