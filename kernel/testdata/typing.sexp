; The typing rules, each with a term that it accepts and one that it refuses.

; Variables and holes
(def v (-> Nat Nat) (\ x #0))
(refuse malformed "out of scope" (def v (-> Nat Nat) (\ x #1)))
(refuse malformed "out of scope" (def v (-> Nat Nat) (\ x #-1)))
(refuse malformed "out of scope" (def v Nat (#0 1)))
(refuse malformed "metavariable" (def v Nat ?))
(refuse malformed "missing" (def v Nat _))
(refuse malformed "missing" (def v _ 0))
(refuse malformed "missing" (def v Nat (pred _)))
(refuse malformed "missing" (def v Nat (_ 0)))
(refuse malformed "v has not been checked" (def w Nat v))

; Lam and App
(refuse mismatch "does not have the expected type" (def f (-> Nat Bool) (\ x x)))
(refuse mismatch "a function stands where none" (def f Nat (\ x x)))
(refuse mismatch "a function stands where none" (def f (-> Nat Nat) (\ x y x)))
(def Id (-> Set Set) (\ A A))
(def f (Id (-> Nat (Id (-> Nat Nat)))) (\ x y x))
(def f Nat ((: (\ x x) (-> Nat Nat)) 1))
(refuse malformed "needs an expected type" (def f Nat ((\ x x) 1)))
(def f Nat ((add 1) 2))
(def g Nat (pred (f)))
(refuse mismatch "is not a function" (def f Nat (add 1 2 3)))
(refuse mismatch "is not a function" (def f Nat (1 2)))
(refuse mismatch "not of the expected datatype" (def f Nat (pred true)))
(def f Bool (id Bool true))
(refuse mismatch "does not have the expected type" (def f Bool (id Nat 0)))
(refuse mismatch "does not have the expected type" (def f (-> {x Nat} Nat) pred))
(refuse mismatch "does not have the expected type" (def f (-> Bool Nat) pred))
(def many (-> [a b c d e f g h i j Nat] (= Nat a j) (= Nat a j)) (\ a b c d e f g h i j p p))
(def f (= Nat 1 1) (many 1 2 3 4 5 6 7 8 9 1 refl))
(refuse mismatch "index" (def f (= Nat 1 2) (many 1 1 1 1 1 1 1 1 1 2 refl)))

; Numerals
(def n Nat (suc 5 (pred 0x10000000000000000)))
(refuse mismatch "not of the expected datatype" (def n Nat (suc true)))
(refuse mismatch "does not have the expected type" (def n Bool 0))
(refuse mismatch "not of the expected datatype" (def n Nat Nat.zero))

; Con
(def c (Vec Bool 1) (vcons 0 true vnil))
(refuse mismatch "index is not the expected one" (def c (Vec Bool 2) (vcons 0 true vnil)))
(refuse mismatch "index is not the expected one" (def c (Vec Bool 2) (vcons 1 true vnil)))
(refuse mismatch "does not have the expected type" (def c (Vec Bool 1) (vcons 0 0 vnil)))
(refuse malformed "wrong number of fields" (def c (List Bool) (cons true)))
(refuse malformed "wrong number of fields" (def c (List Bool) (nil true)))
(refuse mismatch "not of the expected datatype" (def c Empty tt))
(refuse mismatch "not of the expected datatype" (def c Bool tt))
(refuse mismatch "a datatype is expected" (def c (-> Nat Nat) tt))
(data Nine 9 (-> [A B C D E F G H I Set] Set) (nine (-> A I (Nine A B C D E F G H I))))
(def c (Nine Bool Unit Unit Unit Unit Unit Unit Unit Nat) (nine true 0))
(axiom Opaque Set)
(refuse mismatch "a datatype is expected" (def c Opaque tt))

; Eq
(def e Set (= Nat 0 1))
(refuse mismatch "not of the expected datatype" (def e Set (= Nat true 1)))
(refuse mismatch "not of the expected datatype" (def e Set (= Nat 0 true)))
(refuse mismatch "a type is expected" (def e Set (= 0 0 0)))
(refuse malformed "a type and two sides" (def e (-> Nat Set) (= Nat 0)))
(refuse malformed "a type and two sides" (def e Set (= Nat 0 0 0)))

; Let and Ann
(def l (= Nat 2 2) (let x Nat 2 (: refl (= Nat x 2))))
(def l Nat (pred ((let x _ 2 (add x)) 1)))
(refuse mismatch "not of the expected datatype" (def l Nat (let x Nat true 0)))
(refuse mismatch "a type is expected" (def l Nat (let x 0 0 0)))
(refuse mismatch "does not have the expected type" (def l Bool (let x _ 0 x)))
(refuse mismatch "not of the expected datatype" (def a Empty (: tt Empty)))
(refuse mismatch "a type is expected" (def a Nat (: 0 0)))
(refuse mismatch "a type is expected" (def a Nat ((: (fix f (\ x x)) (-> 0 Nat)) 0)))

; Proj
(def p (-> [s (Sigma Nat (Vec Bool))] (Vec Bool (. s sigma 0))) (\ s (. s sigma 1)))
(refuse mismatch "does not have the expected type" (def p (-> (Sigma Nat (Vec Bool)) (Vec Bool 0)) (\ s (. s sigma 1))))
(refuse mismatch "no such field" (def p (-> (Pair Nat Nat) Nat) (\ s (. s pair 2))))
(refuse mismatch "no such field" (def p (-> (Pair Nat Nat) Nat) (\ s (. s pair -1))))
(refuse mismatch "no such field" (def p (-> (List Empty) Empty) (\ s (. s cons 0))))
(refuse mismatch "not of the expected datatype" (def p (-> (Pair Nat Nat) Nat) (\ s (. s sigma 0))))
(refuse mismatch "not of the expected datatype" (def p (-> (Pair Nat Nat) Nat) (\ s (. s nothing 0))))

; Undef
(def u Empty (undef Empty))
(def u Nat (undef (-> Nat Nat) 1))
(refuse malformed "lacks its type" (def u Empty undef))
(refuse mismatch "a type is expected" (def u Nat (undef 0)))
(refuse universe "Level is only" (def u Nat (let l _ (undef Level) 0)))
(refuse mismatch "does not have the expected type" (def u Empty (undef Unit)))

; Groups
(refuse malformed "recursive and does not say so" (def r (-> Nat Nat) (\ n (elim n Nat [0] [k (r k)]))))
(refuse malformed "r has not been checked" (rec r (= Nat r r) refl))
(refuse malformed "a has not been checked" (mutual (rec a Set Nat) (rec b a 0)))
(refuse malformed "mixes functions and datatypes" (mutual (data D 0 Set) (rec f Nat 0)))
(refuse mismatch "a type is expected" (axiom a 0))

; A typed function, applied, as the result of a declaration.
(refuse mismatch "a type is expected" (def f Nat ((: (\ x 0) (-> 0 Nat)) 0)))
(refuse mismatch "does not have the expected type" (def f Empty ((: (\ x x) (-> Nat Empty)) 0)))
(refuse mismatch "does not have the expected type" (def f Empty ((: (\ x x) (-> Empty Empty)) 0)))
(def f Nat ((: (\ x (add x)) (-> Nat Nat Nat)) 1 2))
