package doc

import "delc/internal/syntax"

// builtinNames lists the names that no module declares. A constructor follows its type.
var builtinNames = [...]struct{ kind, name, signature, doc string }{
	{"data", "Nat", "data Nat : Set", "The natural numbers. The numeral 2 is `suc (suc zero)`."},
	{"constructor", "zero", "zero : Nat", ""},
	{"constructor", "suc", "suc : Nat -> Nat", ""},
	{"data", "=", "x = y", "The proofs that `x` and `y`, of one type, are equal. It lies in the same universe as that type."},
	{"constructor", "refl", "refl : x = x", "Proves an equation whose sides are equal by computation."},
	{"data", "Level", "Level", "The levels of universes: `Set l` has the type `Set (lsuc l)`. A level is a numeral, a variable, " +
		"or built by `lsuc` and `lmax`. Only an argument of a function, or a parameter of a datatype, can be one."},
	{"let", "lsuc", "lsuc : Level -> Level", "The next level up."},
	{"let", "lmax", "lmax : Level -> Level -> Level", "The larger of two levels."},
}

// builtinModule holds the built-in names. Its byName has the constructors too.
func builtinModule() *module {
	m := &module{page: "builtin.html", byName: map[string]*entity{}}
	for _, b := range builtinNames {
		e := &entity{module: m, name: syntax.Ident{Name: b.name}, kind: b.kind, doc: b.doc}
		if b.kind == "constructor" {
			e.owner = m.entities[len(m.entities)-1]
			e.owner.members = append(e.owner.members, e)
		} else {
			m.entities = append(m.entities, e)
		}
		e.anchor, m.byName[b.name] = e.title(), e
	}
	return m
}

func (s *site) builtinPage() {
	p := s.begin(s.builtin.page, "Built-in names", nil)
	p.raw(`<h1>Built-in names</h1><p class="lead">These are in scope in every module.</p>`)
	resolve := func(name string) *entity { return s.builtin.byName[name] }
	for i, b := range builtinNames {
		e := s.builtin.byName[b.name]
		if e.owner != nil {
			p.f(`<div class="member" id="%s"><pre>`, e.anchor)
		} else {
			p.f(`<section class="decl" id="%s"><div class="head"><pre>`, e.anchor)
		}
		p.snippet(b.signature, resolve)
		p.raw(`</pre>`)
		if e.owner == nil {
			p.raw(`</div>`)
		}
		p.prose(e.doc, resolve)
		if e.owner != nil {
			p.raw(`</div>`)
		}
		if i+1 == len(builtinNames) || builtinNames[i+1].kind != "constructor" {
			p.raw("</section>\n")
		}
		s.addToIndex(e, b.signature)
	}
	p.end(nil)
}
