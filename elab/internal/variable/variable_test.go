package variable_test

import (
	"strings"
	"testing"

	"delc/elab/internal/variable"
	"delc/internal/diag"
	"delc/internal/syntax"
)

func TestASignatureBindsItsFreeVariables(t *testing.T) {
	const declared = "variable {A : Set} {n k : Nat} {xs : Vec A n} {(+) : Nat} {r : R} {M : Monoid A}\n"
	for signature, want := range map[string]string{
		": k = n":                                            "n k",
		": xs = xs":                                          "A n xs M",
		"(n : Nat) : n = k":                                  "k",
		"(v : V n) (n : Nat) : n = n":                        "n",
		": (k : Nat) -> k + k":                               "+",
		": P (\\(n, k). n) (\\{m := k}. k)":                  "",
		": let n := n in let k := 0 in k":                    "n",
		": let rec n : T := n in n":                          "",
		": elim k with n { suc r := f r n }":                 "k",
		": ∃ n. n = k":                                       "k",
		": import r (x as n) in n":                           "r",
		": 1 r.* 2 = record { n := 1 }":                      "r",
		": f {n := 1} (fix k n. k n) (elim { (n, k) := n })": "",
	} {
		file, ds := syntax.Parse(declared + "axiom a " + signature)
		if diag.HasErrors(ds) {
			t.Fatalf("%s: %v", signature, ds)
		}
		var scope variable.Scope
		for _, b := range file.Decls[0].(*syntax.Variables).Binders {
			scope, _ = scope.Declare(b)
		}
		scope.Lookup("M").Class = true
		var got []string
		def := file.Decls[1].(*syntax.Def)
		for _, v := range scope.Signature(def.Params, def.Type) {
			got = append(got, v.Name.Name)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s binds %q, want %q", signature, got, want)
		}
	}
}
