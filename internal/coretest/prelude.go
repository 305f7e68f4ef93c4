package coretest

import (
	"delc/internal/strictness"
	"delc/kernel"
)

const prelude = `
(data Empty 0 Set)
(data Unit 0 Set (tt Unit))
(data Bool 0 Set (false Bool) (true Bool))
(data List 1 (-> [A Set] Set) (nil (List A)) (cons (-> A (List A) (List A))))
(data Vec 1 (-> [A Set] Nat Set) (vnil (Vec A 0)) (vcons (-> [n Nat] A (Vec A n) (Vec A (suc n)))))
(record Pair 2 (-> [A B Set] Set) (pair (-> A B (Pair A B))))
(record Sigma 2 (-> [A Set] [B (-> A Set)] Set) (sigma (-> [a A] (B a) (Sigma A B))))
(def id (-> [A Set] A A) (\ A x x))
(def const (-> Nat Nat Nat) (\ a b a))
(def pred (-> Nat Nat) (\ n (elim n Nat [0] [k k])))
(def not (-> Bool Bool) (\ b (elim b Bool [true] [false])))
(fast add _ (rec add (-> Nat Nat Nat) (\ m n (elim m Nat [n] [k (suc (add k n))]))))
(fast mul add (rec mul (-> Nat Nat Nat) (\ m n (elim m Nat [0] [k (add n (mul k n))]))))
(fast pow mul (rec pow (-> Nat Nat Nat) (\ m n (elim n Nat [1] [k (mul m (pow m k))]))))
(fast cancel _ (rec sub (-> Nat Nat Nat) (\ m n (elim m Nat [0] [j (elim n Nat [m] [k (sub j k)])]))))
(fast lift _ (rec max (-> Nat Nat Nat) (\ m n (elim m Nat [n] [j (elim n Nat [m] [k (suc (max j k))])]))))
(fast quot _ (rec quot (-> Nat Nat Nat Nat Nat)
  (\ q d n j (elim n Nat [q] [k (elim j Nat [(quot (suc q) d k d)] [i (quot q d k i)])]))))
(fast rem _ (rec rem (-> Nat Nat Nat Nat Nat)
  (\ r d n j (elim n Nat [r] [k (elim j Nat [(rem 0 d k d)] [i (rem (suc r) d k i)])]))))
`

// Prelude returns the usual datatypes and arithmetic, accepted by the kernel.
// Unless fast is set, the arithmetic runs by its definitions.
func Prelude(fast bool) *Names {
	n, k := NewNames(), kernel.New(1_000_000, nil, strictness.New)
	for _, f := range Read(prelude) {
		if f.Head() == "fast" && !fast {
			f = f.Items[3]
		}
		if err := k.Add(n.Group(f)); err != nil {
			panic(err)
		}
	}
	return n
}
