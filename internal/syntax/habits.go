package syntax

import (
	"fmt"
	"strings"
)

const (
	hintLambda      = "a function is written `\\x. t`, or `\\(x : A). t`"
	hintElim        = "case analysis is written `elim t { zero := a ; suc k := b }`"
	hintBranches    = "branches are written `{ zero := a ; suc k := b }`"
	hintForall      = "\"for all\" is a function type: `(x : A) -> B`, or `{x : A} -> B`"
	hintCalc        = "steps are written `calc a { = b by p ; = c by q }`"
	hintRewrite     = "rewriting is written `rewrite e in t`"
	hintData        = "a datatype is written `data T : Set { c : T ; d : Nat -> T }`"
	hintRecord      = "a record is written `record R : Set := make { x : A ; y : B }`"
	hintClass       = "a class is written `class C (A : Set) : Set := make { x : A ; y : B }`"
	hintUpdate      = "fields are replaced by `record r { x := a }`, or `record (f r) { x := a }`"
	hintOpen        = "the fields of a record become names by `import r in t`, or `import r.part (x, y as z) in t`"
	hintVariable    = "write `variable {n : Nat}`, or `variable (A : Set) in { … }`"
	hintDefine      = "a body follows `:=`; `=` is the type of equalities"
	hintNoSemicolon = "nothing stands between declarations: remove the `;`"
	hintComment     = "a comment is written `// …` or `/* … */`"
	hintWhere       = "DeL has no `where`: define a helper first, with `let f … := t in u` or `private let`"
	hintTactics     = "a proof is a term, such as `refl`, an `elim`, a `rewrite`, a `calc`, or a solver's call, as in `by simp [p, q]`"
)

// HabitHint returns the DeL spelling of what name means in other languages, or "".
// Such names and operators are legal, so the hint is for when one is not in scope.
func HabitHint(name string) string {
	if h := declarationHabit(name); h != "" {
		return h
	}
	if h := termHabit(name); h != "" {
		return h
	}
	switch name {
	case "=>", "⇒", "↦":
		return hintLambda + "; " + hintBranches
	case "|":
		return hintBranches
	case "Type", "Prop", "Sort":
		return "the type of types is `Set`"
	case "Set₀", "Set0":
		return "the first universe is `Set`"
	case "Set₁", "Set1", "Set₂", "Set2":
		return "a universe's level follows a space: `Set 1`"
	case "ℕ", "nat":
		return "the natural numbers are `Nat`"
	case "succ", "Succ":
		return "the successor is `suc`"
	case "≡":
		return "equality is written `a = b`"
	case "!=", "/=", "≠", "≢":
		return "that two terms differ is `Not (a = b)`; the test is `not (a == b)`"
	case "¬":
		return "negation is `Not P`, which is `P -> Empty`"
	case "×", "∧":
		return "a product, or a conjunction, is `Pair A B`"
	case "⊎", "∨":
		return "a sum, or a disjunction, is `Either A B`"
	case "≤", "≥":
		return "Std writes the order as `<=` and `>=`"
	case "∷":
		return "Std writes the constructor of lists as `::`, with two colons"
	case "rfl", "Refl", "eq_refl", "reflexivity":
		return "the proof of `a = a` is `refl`"
	case "sorry", "admit", "Admitted", "undefined":
		return "write `?` to see the goal, or `undef` to admit it"
	case "rw":
		return hintRewrite
	case "simp", "intro", "intros", "induction", "exact", "Qed":
		return hintTactics
	}
	for _, r := range name {
		if like, ok := findLookAlike(r); ok {
			return fmt.Sprintf("`%c` (%U) is %s: write `%s`", r, r, like.name, like.meant)
		}
	}
	return ""
}

// declarationHabit knows the words that start a declaration in other languages.
func declarationHabit(word string) string {
	switch word {
	case "def", "definition", "Definition", "abbrev", "example", "Example":
		return "a definition is written `let f (x : A) : B := t`"
	case "Fixpoint":
		return "a recursive definition is written `let rec f (x : A) : B := t`"
	case "lemma", "Lemma", "Theorem", "corollary", "Corollary":
		return "a lemma is written `theorem name (x : A) : P := proof`"
	case "inductive", "Inductive":
		return hintData
	case "structure", "struct", "Record":
		return hintRecord
	case "postulate", "Axiom":
		return "an assumption is written `axiom name : A`"
	case "open", "Require":
		return "`import M` is enough: it brings the names of M into scope"
	case "module", "namespace", "Module":
		return "a module has no header: the file `Data/Tree.del` is the module `Data.Tree`"
	}
	return ""
}

func startsForeignDeclaration(word string) bool { return declarationHabit(word) != "" }

// StartsForeignTerm reports whether, in another language, word changes how the text after it is read.
func StartsForeignTerm(word string) bool { return termHabit(word) != "" }

// termHabit knows the words and symbols that, in a broken declaration, are likely to be the cause.
func termHabit(word string) string {
	switch word {
	case "fun", "fn", "lambda":
		return hintLambda
	case "match", "case":
		return hintElim
	case "where":
		return hintWhere
	case "∀", "forall", "Π":
		return hintForall
	case "∃", "exists":
		return "\"there is\" is `Sigma A (\\x. P x)`; after `import Std.Notation`, also `∃ (x : A). P x`"
	}
	if strings.HasPrefix(word, "--") && strings.Trim(word, "-|") == "" {
		return hintComment
	}
	return ""
}
