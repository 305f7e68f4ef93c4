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

; A long computation hands on the very value that an index has taught: a lambda, a fix or a stuck elim.
(data Held 0 Set (held (-> (-> Nat Nat) Held)))
(rec later (-> Nat (-> Nat Nat) Held) (\ n f (elim n Nat [(held f)] [k (later k f)])))
(def release (-> Held Nat Nat) (\ h (elim h Held [f f])))
(axiom flag Bool)
(data Is 0 (-> (-> Nat Nat) Set)
  (lambda (Is (\ x x))) (recursive (Is (fix j (\ x x)))) (waiting (Is (elim flag Bool [pred] [pred]))))
(axiom any (-> [f (-> Nat Nat)] (Is f)))
(data Links 0 Set (last Links) (link (-> (-> Nat Nat) Links Links)))
(rec skip (-> Links Nat) (\ c (elim c Links [0] [f r (elim r Links [0] [g s (elim (any f) Is
  [(skip (link (release (later 20000 f)) s))] [(skip (link (release (later 20000 f)) s))] [(skip (link (release (later 20000 f)) s))])])])))
(refuse termination "may not terminate" (rec skip (-> Links Nat) (\ c (elim c Links [0] [f r (elim r Links [0] [g s (elim (any f) Is
  [(skip (link (release (later 20000 (\ x x))) s))] [0] [0])])]))))

; A claim of fast arithmetic is not used to check itself, however long that takes.
(refuse malformed "do not hold" (fast add _ (rec f (-> Nat Nat Nat) (\ m n (elim m Nat [n] [k (plain (slow 50000) Nat [(f k n)] [j 0])])))))
