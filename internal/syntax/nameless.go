package syntax

import (
	"fmt"
	"slices"
	"strings"
)

// mostWords is how many names of its type the name of an instance `_` has.
const mostWords = 4

// InstanceNames makes up a name such as instance(Monoid,Pair) for each instance `_`, by which reports tell it from the
// others. No program can write one. It comes from the type, so it stays the same when other declarations move.
func InstanceNames(decls []Decl) map[*Def]string {
	var names map[*Def]string
	var shared []Binder
	taken := map[string]int{}
	for d := range All(decls) {
		shared = append(shared, SharedBinders(d)...)
		if d, ok := d.(*Def); ok && d.Instance && d.Name.Name == "_" {
			name := "instance(" + strings.Join(wordsOf(d.Type, slices.Concat(shared, d.Params)), ",") + ")"
			if taken[name]++; taken[name] > 1 {
				name = fmt.Sprint(name, taken[name])
			}
			if names == nil {
				names = map[*Def]string{}
			}
			names[d] = name
		}
	}
	return names
}

// wordsOf returns the first names and numerals of a type that are not among these binders or its own.
func wordsOf(typ Expr, bound []Binder) (words []string) {
	add := func(word string) {
		if !slices.ContainsFunc(bound, func(b Binder) bool {
			return slices.ContainsFunc(b.Names, func(name Ident) bool { return name.Name == word })
		}) {
			words = append(words, word)
		}
	}
	Inspect(typ, func(x Expr) bool {
		switch x := x.(type) {
		case *Pi:
			bound = append(bound, x.Binders...)
		case *Lambda:
			bound = append(bound, x.Binders...)
		case *Name:
			add(x.Name)
		case *Number:
			add(fmt.Sprint(x.Small))
		case *Dot:
			add(x.Name.Name)
			return false
		}
		return true
	})
	return words[:min(len(words), mostWords)]
}
