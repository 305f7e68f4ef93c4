; Long computations.

; An argument that is not needed is not computed, and equal calls are not computed either.
(rec slow (-> Nat Nat) (\ n (elim n Nat [0] [k (slow k)])))
(equal Nat (const 1 (slow 100000000)) 1)
(equal Nat (slow 100000000) (slow (suc 99999999)))
(equal Nat (const 1 (slow 100000000)) (const 1 (slow 99999999)))
(refuse limit "fuel" (def f (= Nat (slow 100000000) 0) refl))
(equal Nat (slow 100000) 0)
(apart Nat (const 1 2) (const 2 2))
(rec upto (-> Nat (List Nat)) (\ n (elim n Nat [nil] [k (cons k (upto k))])))
(rec length (-> (List Nat) Nat Nat) (\ l n (elim l List [n] [x xs (length xs (suc n))])))
(equal Nat (length (upto 30000) 0) 30000)
(apart (List Nat) (upto 300) (cons 299 (upto 298)))
