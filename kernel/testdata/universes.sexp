; Universes and levels.
(def s (Set 1) Set)
(refuse mismatch "does not have the expected type" (def s Set Set))
(refuse mismatch "does not have the expected type" (def s (Set 2) Set))
(refuse mismatch "does not have the expected type" (def s (Set 1) Nat))
(def s (Set 0x10000000000000000) (Set 0xFFFFFFFFFFFFFFFF))
(refuse mismatch "does not have the expected type" (def s Set (Set 0xFFFFFFFFFFFFFFFF)))

; A function type lives in the larger level, and an equation in that of its type.
(def s (Set 1) (-> [A Set] A))
(def s (Set 1) (-> Nat Set))
(refuse mismatch "does not have the expected type" (def s Set (-> [A Set] A)))
(refuse mismatch "does not have the expected type" (def s Set (-> Nat Set)))
(def s (Set 1) (= Set Nat Bool))
(refuse mismatch "does not have the expected type" (def s Set (= Set Nat Bool)))
(refuse mismatch "a type is expected" (def s Set (-> 0 Nat)))
(refuse mismatch "a type is expected" (def s Set (-> Nat 0)))

; Levels are equal if they are for all values of their variables.
(def arrow (-> [k l Level] (Set k) (Set l) (Set (lmax l k))) (\ k l A B (-> A B)))
(refuse mismatch "does not have the expected type" (def s (-> [k l Level] (Set k) (Set l) (Set k)) (\ k l A B (-> A B))))
(refuse mismatch "does not have the expected type" (def s (-> [k l Level] (Set k) (Set (lmax k l))) (\ k l A A)))
(def s (-> [l Level] (Set (suc l)) (Set (lmax 1 (lmax l (suc l))))) (\ l A A))
(refuse mismatch "does not have the expected type" (def s (-> [l Level] (Set (suc l)) (Set (lmax 2 (suc l)))) (\ l A A)))
(refuse mismatch "does not have the expected type" (def s (-> [l Level] (Set (lmax 2 l)) (Set (lmax 2 (suc l)))) (\ l A A)))
(def s (Set 3) (arrow 1 (lmax 3 2) Set (Set 2)))
(def s (-> [l Level] (Set (suc l))) (\ l (let k _ l (Set k))))

; Only a numeral, a variable, lsuc and lmax are levels, and Level is no type among others.
(refuse mismatch "a level is expected" (axiom s (-> [n Nat] (Set n))))
(refuse mismatch "a level is expected" (axiom s (-> [n Nat] (Set (suc n)))))
(refuse mismatch "a level is expected" (axiom s (-> [n Nat] (Set (lmax n 0)))))
(refuse mismatch "a level is expected" (axiom s (-> [n Nat] (Set (lmax 0 n)))))
(refuse universe "a level is expected" (axiom s (Set (pred 1))))
(refuse universe "a level is expected" (axiom s (Set _)))
(refuse malformed "needs an expected type" (def n Nat (lmax 0 0)))
(refuse mismatch "does not have the expected type" (def n (-> Level Nat) (\ l l)))
(refuse mismatch "a datatype is expected" (def n (-> Level Empty) (\ l (elim l Level))))
(refuse universe "Level is only" (axiom l Level))
(refuse universe "Level is only" (axiom l (-> Nat Level)))
(refuse universe "Level is only" (axiom l (List Level)))

; A function type that binds a level is in no Set.
(def poly (-> [l Level] [A (Set l)] A A) (\ l A x x))
(def n Nat (let f (-> [l Level] [A (Set l)] A A) poly (f 0 Nat 1)))
(refuse universe "belongs to no Set" (def s Set (-> Level Nat)))
(refuse universe "belongs to no Set" (axiom s (-> (-> [l Level] (Set l)) Nat)))
(refuse universe "belongs to no Set" (axiom s (= (-> [l Level] [A (Set l)] A A) poly poly)))
(refuse universe "belongs to no Set" (data D 0 (Set 9) (d (-> (-> [l Level] (Set l)) D))))
