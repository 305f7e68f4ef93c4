package rewrite

import (
	"encoding/binary"
	"math"

	"delc/elab/internal/solver"
	"delc/elab/internal/solver/dag"
	"delc/internal/core"
)

// key is an edge of a discrimination tree: the hash of a symbol, with the number of parts that follow
// in its low bits. Two symbols with one hash only cost a match that fails.
type key uint64

const (
	anything  key = 0 // it fits any term
	partsMask key = math.MaxUint16
)

func (k key) parts() int { return int(k & partsMask) }

// keyOf appends the parts that tell instances apart to todo, the last first. Others need only be equal by computation.
func keyOf(b *dag.Book, t *dag.Term, todo []*dag.Term) (key, []*dag.Term) {
	switch head := t.Head(); {
	case t.Kind == dag.Num && t.Base() == nil:
		n, _ := t.N.Uint64()
		return key(n<<1|1) * (partsMask + 1), todo
	case head.Kind != dag.Con && (head.Kind != dag.Const || head.Global == nil), len(t.Parts) > int(partsMask):
		return anything, todo
	}
	k := key(dag.Symbol(t)) &^ partsMask
	if t.Kind == dag.App {
		slots := b.Slots(t)
		for i := len(slots) - 1; i >= 0; i-- {
			if slots[i] == dag.Free {
				k, todo = k+1, append(todo, t.Parts[i])
			}
		}
	}
	return k, todo
}

// digest says where the rules of a marked lemma belong in an index. It is stored with the mark,
// so that an importer reads no lemma but those that may apply. It is a row of 64-bit words:
//
//   - the symbol of the wrapper that the lemma makes kept, or 0;
//   - a counted list of the symbols of the wrappers whose being kept it depends on, each followed by 1 or 0;
//   - for each rule: the symbol of its shelf, the symbols that it needs, and a counted list of keys, empty for a law.
type digest []byte

const wordSize = 8

func (d digest) word(i int) uint64 { return binary.LittleEndian.Uint64(d[wordSize*i:]) }

func (d digest) with(words ...uint64) digest {
	for _, w := range words {
		d = binary.LittleEndian.AppendUint64(d, w)
	}
	return d
}

// list returns the counted list at the i-th word, and what follows it.
func (d digest) list(i int) (list, rest digest) {
	end := wordSize * (i + 1 + int(d.word(i)))
	return d[wordSize*(i+1) : end], d[end:]
}

func (d digest) withList(list digest) digest {
	return append(d.with(uint64(len(list)/wordSize)), list...)
}

func (d digest) wrapper() uint64 { return d.word(0) }

// holds reports whether the lemma would be compiled as it was, with these wrappers kept.
func (d digest) holds(kept map[uint64]bool) bool {
	for asked, _ := d.list(1); len(asked) > 0; asked = asked[2*wordSize:] {
		if kept[asked.word(0)] != (asked.word(1) == 1) {
			return false
		}
	}
	return true
}

// position names a rule of a marked lemma apart from any Book: by its places in the list of marked lemmas, and in what Compile returns.
type position struct{ lemma, rule int32 }

// filing is where a rule belongs.
type filing struct {
	position
	shelf uint64
	needs dag.Symbols
	keys  digest
}

// filings shows visit each rule.
func (d digest) filings(lemma int, visit func(filing)) {
	_, rest := d.list(1)
	for rule := int32(0); len(rest) > 0; rule++ {
		f := filing{position: position{int32(lemma), rule}, shelf: rest.word(0), needs: dag.Symbols(rest.word(1))}
		f.keys, rest = rest.list(2)
		visit(f)
	}
}

// digestSteps bounds the compiling of one lemma. Beyond it, the lemma would use up the steps of any goal.
const digestSteps = 10_000_000

// digestOf compiles a lemma, in a Book and on a machine of its own: so no goal's count of steps depends on the goals before it.
// One that meets a limit has no rules.
func (x *index) digestOf(lemma *core.Global) digest {
	if d := x.digests[lemma]; d != nil && d.holds(x.wrappers) {
		return d
	}
	if x.apart == nil {
		x.apart = &solver.Goal{Session: &solver.Session{M: core.NewMachine(math.MaxInt64, nil), Memo: map[any]any{}}}
		x.apart.M.Recycle, x.digests = true, map[*core.Global]digest{}
	}
	x.apart.M.Begin()
	var asked, rules digest
	b := dag.NewBook(x.apart)
	defer b.Release()
	seen := map[*core.Global]bool{}
	b.Kept = func(g *core.Global) bool {
		if mayKeep(g) && !seen[g] {
			var kept uint64
			if x.wrappers[dag.GlobalSymbol(g)] {
				kept = 1
			}
			seen[g], asked = true, asked.with(dag.GlobalSymbol(g), kept)
		}
		return x.keeps(g)
	}
	if !withinLimits(b.M, func() {
		for _, rule := range compileLemma(b, lemma) {
			keys, needs := keysOf(b, rule)
			rules = rules.with(dag.Symbol(rule.Left), uint64(needs)).withList(keys)
		}
	}) {
		rules = nil
	}
	x.digests[lemma] = append(digest{}.with(keptBy(lemma)).withList(asked), rules...)
	return x.digests[lemma]
}

func withinLimits(m *core.Machine, f func()) (finished bool) {
	defer func() {
		r := recover()
		if _, limit := r.(core.Limit); r != nil && !limit {
			panic(r)
		}
	}()
	return m.Within(digestSteps, f)
}

// keysOf returns the path to a rule in a tree, and the symbols that are in every term which it matches.
func keysOf(b *dag.Book, rule *Rule) (keys digest, needs dag.Symbols) {
	if rule.Kind == assoc || rule.Kind == comm {
		return nil, 0
	}
	for todo := []*dag.Term{rule.Left}; len(todo) > 0; {
		t := todo[len(todo)-1]
		var k key
		if k, todo = keyOf(b, t, todo[:len(todo)-1]); k != anything {
			needs |= t.Head().Symbols
		}
		keys = keys.with(uint64(k))
	}
	return keys, needs
}
