package recheck

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"math/big"
)

const magic, version = "DeL core\n", 1

// The tags of terms.
const (
	tagNone = iota
	tagGlobal
	tagSet
	tagMax
	tagPi
	tagLambda
	tagApp
	tagCon
	tagNumber
	tagField
	tagLet
	tagAnnotation
	tagFix
	tagElim
	tagVar = 16
)

// A reader follows docs/export-format.md. It checks only that each number refers to something, and drops the names of variables.
type reader struct {
	*machine
	rest    []byte
	globals []*declaration
}

// decode gives the file's groups, in the order of checking.
func (m *machine) decode(data []byte) [][]*declaration {
	wellFormed(bytes.HasPrefix(data, []byte(magic)), "it is not an export file")
	end := len(data) - sha256.Size
	wellFormed(end > len(magic), "the file is cut short")
	r := &reader{m, data[len(magic):end], []*declaration{m.level, m.nat, m.equality}}
	wellFormed(r.int() == version, "the file is of an unknown version")
	wellFormed(sha256.Sum256(data[:end]) == [sha256.Size]byte(data[end:]), "the file's checksum is wrong")

	r.text() // the package
	modules := many(r, func() module { return module{r.text(), r.text(), r.text()} })
	groups := many(r, func() []*declaration { return many(r, func() *declaration { return r.head(modules) }) })
	for _, group := range groups {
		wellFormed(len(group) > 0, "a group is empty")
		for _, d := range group {
			m.begin(d)
			r.content(d)
		}
	}
	m.current = nil
	wellFormed(len(r.rest) == 0, "bytes follow the last declaration")
	return groups
}

// below reads an int that must be less than bound.
func (r *reader) below(bound uint64, otherwise string) int {
	n, size := binary.Uvarint(r.rest)
	wellFormed(size > 0, "a number is cut short, or too large")
	wellFormed(n < bound, otherwise)
	r.rest = r.rest[size:]
	return int(n)
}

func pick[T any](r *reader, xs []T) T {
	return xs[r.below(uint64(len(xs)), "a number refers to nothing")]
}

func (r *reader) int() int             { return r.below(1<<31, "a number is too large") }
func (r *reader) text() string         { return string(r.bytes()) }
func (r *reader) natural() *big.Int    { return r.sized(new(big.Int).SetBytes(r.bytes())) }
func (r *reader) global() *declaration { return pick(r, r.globals) }
func (r *reader) flag() bool           { return r.below(2, "a flag is neither 0 nor 1") == 1 }

func (r *reader) bytes() []byte {
	n := r.int()
	wellFormed(n <= len(r.rest), "the file is cut short")
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

func many[T any](r *reader, one func() T) (xs []T) {
	for range r.int() {
		r.spend(1)
		xs = append(xs, one())
	}
	return xs
}

func (r *reader) head(modules []module) *declaration {
	r.refuel()
	d := &declaration{number: len(r.globals), module: pick(r, modules), name: r.text()}
	d.kind = kind(r.below(uint64(datatype)+1, "there is no such kind of declaration"))
	for tag, name := range many(r, r.text) {
		d.constructors = append(d.constructors, &constructor{data: d, tag: tag, name: name})
	}
	wellFormed(d.kind == datatype || d.constructors == nil, "only a datatype has constructors")
	d.value = &constant{decl: d}
	r.globals = append(r.globals, d)
	return d
}

func (r *reader) content(d *declaration) {
	if d.kind == undef {
		return
	}
	d.mutual, d.typ = r.flag(), r.term(0)
	switch d.kind {
	case definition, theorem:
		d.arity, d.recursive = r.int(), r.flag()
		r.int() // the height: the order of the declarations serves as well
		d.claim = claim(r.int())
		if r.flag() {
			d.helper = r.global()
		}
		d.body = r.term(0)
	case datatype:
		d.parameters, d.indices, d.record = r.int(), r.int(), r.flag()
		for _, c := range d.constructors {
			c.fields, c.typ = r.int(), r.term(d.parameters)
		}
	}
}

// term reads a term that stands under so many binders.
func (r *reader) term(binders int) term {
	t := r.optionalTerm(binders)
	wellFormed(t != nil, "a term is missing")
	return t
}

func (r *reader) optionalTerm(binders int) (t term) {
	r.deeper(func() { t = r.tagged(r.int(), binders) })
	return t
}

func (r *reader) tagged(tag, binders int) term {
	here := func() term { return r.term(binders) }
	switch tag {
	case tagNone:
		return nil
	case tagGlobal:
		d := r.global()
		if d == r.current && d.bindsItself() {
			return &varTerm{binders}
		}
		return &globalTerm{d}
	case tagSet:
		return &setTerm{here()}
	case tagMax:
		return &maxTerm{here(), here()}
	case tagPi:
		r.text()
		return &piTerm{r.flag(), here(), r.term(binders + 1)}
	case tagLambda:
		_, _ = r.text(), r.flag()
		return &lambdaTerm{r.term(binders + 1)}
	case tagApp:
		return &appTerm{here(), many(r, here)}
	case tagCon:
		return &conTerm{pick(r, r.global().constructors), many(r, here)}
	case tagNumber:
		return &numberTerm{r.natural(), r.optionalTerm(binders)}
	case tagField:
		return &fieldTerm{field{pick(r, r.global().constructors), r.int()}, here()}
	case tagLet:
		r.text()
		return &letTerm{r.optionalTerm(binders), here(), r.term(binders + 1)}
	case tagAnnotation:
		return &annotationTerm{here(), here()}
	case tagFix:
		_, body := r.text(), r.term(binders+1)
		return &fixTerm{body: body, arity: leadingLambdas(body), owner: r.current}
	case tagElim:
		return r.elim(binders)
	}
	wellFormed(tag >= tagVar, "there is no such kind of term")
	index := tag - tagVar
	if index >= binders && r.current.bindsItself() {
		index++ // it is out of scope, and must not be taken for the function
	}
	return &varTerm{index}
}

func (r *reader) elim(binders int) term {
	e := &elimTerm{scrutinee: r.term(binders), data: r.global(), width: r.natural(), plain: r.flag()}
	for tag := range r.int() {
		many(r, r.text) // the names of the fields
		fields := 0     // typing refuses a branch too many, and a datatype that is still to be read
		if tag < len(e.data.constructors) {
			fields = e.data.constructors[tag].fields
		}
		e.branches = append(e.branches, r.optionalTerm(binders+fields))
	}
	return e
}
