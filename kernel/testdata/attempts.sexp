; Attempts on Empty, each beside its honest twin where it has one.

; A look-ahead that is abandoned leaves nothing of its branch behind.
(rec slow (-> Nat Nat) (\ n (elim n Nat [0] [k (slow k)])))
(def Positive (-> Nat Set) (\ n (elim n Nat [Empty] [k Unit])))
(data Either 2 (-> [A B Set] Set) (left (-> A (Either A B))) (right (-> B (Either A B))))
(refuse mismatch "a datatype is expected"
  (def leak (-> [n Nat] (Either (= Nat n (suc (slow 300000))) Unit) (Positive n))
    (\ n e (let x _ (suc n) (let back (-> (Positive (pred x)) (Positive n)) (\ h h)
      (elim e Either [p (elim p = [(let u (Positive (add x 0)) tt tt)])] [u (back tt)]))))))

; A parameter is positive only if it is so in the types of the indices. With function
; extensionality, Always D (\ d false) is the negation of D.
(data Always 1 (-> [A Set] (-> A Bool) Set) (always (Always A (\ a true))))
(refuse positivity "not strictly positive" (data D 0 Set (d (-> (Always D (\ d false)) D))))
(data Agree 2 (-> [A Set] [f (-> A Bool)] Nat (List (-> A Bool)) Set) (agree (Agree A f 0 (cons f nil))))
(refuse positivity "not strictly positive" (data D 0 Set (d (-> (Agree D (\ d true) 0 (cons (\ d false) nil)) D))))
(data At 1 (-> [F (-> Nat Set)] [n Nat] (-> (F n) Bool) Set) (at (At F 0 (\ a true))))
(refuse positivity "not strictly positive" (data D 0 Set (d (-> (At (\ n D) 0 (\ d false)) D))))
(data Constant 1 (-> [A Set] (-> Nat A) Set) (constant (-> [a A] (Constant A (\ n a)))))
(data D 0 Set (d (-> [f (-> Nat D)] (Constant D f) D)))

; A value of a positive parameter may go to a family, which cannot look at its type.
(data D 0 Set (d (-> (Sigma (List D) (\ l (elim l List [Empty] [x xs Unit]))) D)))
(refuse positivity "not strictly positive" (data D 0 Set (d (-> (Sigma D (\ x (= D x x))) D))))
(data Asks 2 (-> [A Set] [P (-> (-> A Bool) Set)] Set) (asks (-> (P (\ a false)) (Asks A P))))
(refuse positivity "not strictly positive" (data D 0 Set (d (-> (Asks D (Always D)) D))))
(refuse positivity "not strictly positive" (data D 0 Set (d (-> (Asks D (\ f (= (-> D Bool) f (\ x true)))) D))))

; A Level gets no other type, and no value but its variable's, through a let.
(def up (-> [l Level] (Set (suc l))) (\ l (let k _ l (Set k))))
(refuse mismatch "expected type" (def f (-> Level Nat) (\ l (let k _ l k))))
(refuse mismatch "expected type" (def f (-> Level Nat) (\ l (let k _ (suc l) 0))))
(refuse mismatch "a level is expected" (def f (Set 1) (let k _ 0 (Set k))))
(def named (-> [l Level] (Set (suc 2 l))) (\ l (let k Level (suc l) (Set k))))
(refuse mismatch "expected type" (def f (-> [l Level] (Set (suc l))) (\ l (let k Level (suc l) (Set k)))))
(refuse mismatch "a level is expected" (def f (-> Nat Nat) (\ n (let k Level n 0))))
(refuse universe "a level is expected" (def f Nat (let k Level (pred 1) 0)))
(refuse mismatch "expected type" (def f Nat (let k Level 1 k)))
(refuse mismatch "a datatype is expected" (def f (-> Level Nat) (\ l (elim l Nat [0] [k 1]))))
(refuse universe "belongs to no Set" (def f (Set 9) (let T _ (-> [l Level] (Set l)) Set)))

; No fix is a level. One that was its own successor would give a set of all sets.
(data Sets 1 (-> [l Level] (Set (suc l))) (image (-> [A (Set l)] (-> A (Sets l)) (Sets l))))
(data Member 2 (-> [l Level] [x (Sets l)] (Sets l) (Set (suc l)))
  (member (-> [A (Set l)] [f (-> A (Sets l))] [a A] (= (Sets l) (f a) x) (Member l x (image A f)))))
(rec founded (-> [l Level] [v w (Sets l)] (= (Sets l) v w) (Member l w w) Empty)
  (\ l v w e m (elim v Sets [A f (elim e = [(plain m Member [B g a q (founded l (f a) w q m)])])])))
(refuse universe "a level is expected" (def f Empty (let k Level (fix j (suc j))
  (let all (Sets k) (image (Sets k) (\ x x)) (founded k all all refl (member (Sets k) (\ x x) all refl))))))
(refuse universe "a level is expected" (def f Nat (let k Level (fix j 0) 0)))
(refuse universe "a level is expected" (def f Nat (let k Level (: 0 Level) 0)))
(refuse universe "a level is expected" (def f Nat (let k Level (let j Level 0 j) 0)))
(refuse universe "a level is expected" (def f Nat (let k Level (elim true Bool [0] [1]) 0)))

; A recursive function that an equation gives another name has occurred, with unknown arguments.
(axiom any (-> [f g (-> Nat Empty)] (= (-> Nat Empty) f g)))
(refuse termination "may not terminate"
  (def f (-> (-> Nat Empty) Nat Empty) (\ h (fix g (\ n (elim (any h g) = [(h n)]))))))
; An equation that the call itself provides does not justify it.
(refuse termination "may not terminate"
  (theorem f (-> [n m Nat] (= Nat n (suc m))) (\ n m (elim (f n m) = [refl]))))
; A lambda under a constructor, or in an annotated argument, binds no parameter.
(record Step 0 Set (step (-> (-> Nat Empty) Step)))
(refuse termination "may not terminate" (rec f Step (step (\ n ((. f step 0) n)))))

; Elims with no branch in common are equal only on one scrutinee, where neither can be reached.
(data Parity 0 (-> Bool Set) (even (Parity true)) (odd (Parity false)))
(apart [x (Parity true)] [y (Parity false)] Nat (elim x Parity [1] _) (elim y Parity _ [2]))

; Numerals across 2^63 and 2^64, in indices and widths.
(refuse coverage "has no branch" (def f (-> [n Nat] (= Nat (suc 0x8000000000000000 n) 0x10000000000000000) Empty) (\ n e (elim e = _))))
(def f (-> [n Nat] (= Nat (suc 0x10000000000000000 n) 0xffffffffffffffff) Empty) (\ n e (elim e = _)))
(equal Nat (plain 1 0x10000000000000001 [7] [k k]) 7)
(equal Nat (plain (add 0x7fffffffffffffff 0x7fffffffffffffff) 0x8000000000000000 [7] [k k]) 0x7ffffffffffffffe)

; A lambda that is applied in place is like a let: it binds no parameter, and those after it do.
(rec f (-> Nat Nat) ((: (\ y n (elim n Nat [0] [k (f k)])) (-> Nat Nat Nat)) 7))
(rec f (-> Bool Nat Nat) (\ b ((: (\ y (elim y Bool [(\ n 0)] [(\ n (elim n Nat [0] [k (f b k)]))])) (-> Bool Nat Nat)) (not b))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) ((: (\ y n (elim y Nat [0] [k (f k)])) (-> Nat Nat Nat)) 7)))
(refuse termination "may not terminate"
  (rec f (-> Bool Nat Nat) (\ b ((: (\ y n (elim y Nat [0] [k (f b k)])) (-> Nat Nat Nat)) 7))))
(refuse termination "may not terminate"
  (rec f (-> Nat Nat) ((: (\ y (let u _ y (\ z n (elim z Nat [0] [k (f k)])))) (-> Nat Nat Nat Nat)) 7 7)))
(refuse termination "may not terminate"
  (rec f (-> Nat Nat) (let g (-> Nat Nat) ((: (\ y n (elim n Nat [0] [k (f k)])) (-> Nat Nat Nat)) 7) (\ n (g (suc n))))))
(refuse termination "may not terminate" (rec f Empty ((: (\ y y) (-> Empty Empty)) f)))
(refuse mismatch "a type is expected" (def f Nat ((: (\ y 0) (-> 5 Nat)) 0)))
(refuse mismatch "expected type" (def f Empty ((: (\ y y) (-> Empty Empty)) 0)))
(refuse mismatch "expected type" (def f Empty ((: (\ y 0) (-> Nat Empty)) 0)))
(refuse mismatch "expected type" (def f Empty ((: (\ y y) (-> Nat Nat)) 0)))

; Such elims are convertible at two types, so the sides of an equation of fast arithmetic must have one.
(def Result (-> Nat Set) (\ m (elim m Nat [(-> (Parity true) Nat)] [k (-> (Parity false) Nat)])))
(rec give (-> Nat (Parity false) Nat) (\ m (let c _ m (elim c Nat [(\ x (elim x Parity _ [0]))] [k (give k)]))))
(def f (-> [m n Nat] (Result m)) (\ m n (elim m Nat [(\ x (elim x Parity [7] _))] [k (give k)])))
(equal Nat (f 1 1 odd) 0)
(refuse malformed "do not hold"
  (fast cancel _ (def f (-> [m n Nat] (Result m)) (\ m n (elim m Nat [(\ x (elim x Parity [7] _))] [k (give k)])))))
(def Number (-> Nat Set) (\ m (elim m Nat [Nat] [k Nat])))
(rec sum (-> Nat Nat Nat) (\ m n (let c _ m (elim c Nat [n] [k (suc (sum k n))]))))
(fast add _ (def f (-> Nat Nat Nat) (\ m n (elim m Nat [n] [k (suc (sum k n))]))))
(refuse malformed "do not hold" (fast add _ (def f (-> [m n Nat] (Number m)) (\ m n (elim m Nat [n] [k (suc (sum k n))])))))
(fast cancel _ (rec Below (-> Nat Nat Set) (\ m n (elim m Nat [Unit] [j (elim n Nat [Empty] [k (Below j k)])]))))
(fast cancel _ (rec total (-> [m n Nat] (Either (Below m n) (Below n m)))
  (\ m n (elim m Nat [(left tt)] [j (elim n Nat [(right tt)] [k (total j k)])]))))
(equal (Either Unit Empty) (total 5000000000 5000000001) (left tt))

; Comparing two recursive functions computes a call of one of them, which lets go of its arguments.
(rec last (-> Nat Nat Nat) (\ n r (elim n Nat [r] [k (last k r)])))
(def both (-> Nat Nat (Pair (-> Bool Nat) (-> Bool Nat))) (\ n r (let x _ (last n 0)
  (let go (-> Nat Nat Nat) (fix go (\ n r (elim n Nat [(add x r)] [k (go k r)])))
    (pair (\ b (elim b Bool [x] [0])) (\ b (elim b Bool [(go 0 r)] [0])))))))
(def Same (-> (Pair (-> Bool Nat) (-> Bool Nat)) Set) (\ p (= (-> Bool Nat) (. p pair 0) (. p pair 1))))
(def Emas (-> (Pair (-> Bool Nat) (-> Bool Nat)) Set) (\ p (= (-> Bool Nat) (. p pair 1) (. p pair 0))))
(def f (Same (both 200000 0)) refl)
(def f (Emas (both 200000 0)) refl)
(refuse mismatch "index is not the expected one" (def f (Same (both 200000 1)) refl))
(refuse mismatch "index is not the expected one" (def f (Emas (both 200000 1)) refl))

; A fix that a let names is called wherever it escapes, and has no parameter bound after that let.
(refuse termination "may not terminate" (rec f (-> Nat Empty) (\ n (let g (-> Nat Empty) (fix g (\ m (f m))) (let h _ g (h n))))))
(refuse termination "may not terminate" (rec f (-> Nat Empty) (\ n ((let g (-> Nat Empty) (fix g (\ m (f m))) g) n))))
(refuse termination "may not terminate" (rec f (-> Nat Nat Empty) (\ a ((: (\ y (fix g (\ n (elim n Nat [(f a 1)] [k (g k)])))) (-> Nat Nat Empty)) a))))
(refuse termination "may not terminate" (rec f (-> Nat Nat Empty) (\ a (let g (-> Nat Empty) (fix g (\ n (elim n Nat [(f a 1)] [k (f a k)]))) (\ b (g (suc b)))))))

; An equation between values of two types waits, be they convertible or of different constructors.
(data Dyn 0 (Set 1) (dyn (-> [A Set] A Dyn)))
(refuse index "stuck" (def f (-> [F (-> Nat Set)] [a (F 0)] [b (F 1)] (= Dyn (dyn (F 0) a) (dyn (F 1) b)) Nat) (\ F a b e (elim e = [0]))))
(refuse index "stuck" (def f (-> (= Dyn (dyn (-> (Parity true) Nat) (\ x (elim x Parity [0] _))) (dyn (-> (Parity false) Nat) (\ x (elim x Parity _ [1])))) Nat) (\ e (elim e = [0]))))
(refuse index "stuck" (def f (-> (= Dyn (dyn Nat 0) (dyn Bool true)) Empty) (\ e (elim e = _))))

; A loop that shrinks a function by its results needs a constructor in between.
(data Ord 0 Set (origin Ord) (next (-> Ord Ord)) (limit (-> (-> Nat Ord) Ord)))
(rec f (-> (-> Nat Ord) Nat) (\ h (elim (h 0) Ord [0] [o (f (\ i o))] [g (f g)])))
(refuse termination "may not terminate" (rec f (-> (-> Nat Ord) Nat) (\ h (elim (h 0) Ord [0] [o (f (\ i (h (suc i))))] [g 0]))))
(refuse termination "may not terminate" (rec f (-> (-> Nat Ord) Nat) (\ h (elim (h 0) Ord [0] [o (f (\ i (next o)))] [g 0]))))
(refuse termination "may not terminate" (rec f (-> (-> Nat Ord) Nat) (\ h (elim (h 0) Ord [0] [o 0] [g (f (\ i (limit (\ j (g i)))))]))))
(refuse termination "may not terminate" (rec f (-> (-> Nat Ord) Nat) (\ h (f (\ i (elim (h i) Ord [origin] [o o] [g (g 0)]))))))

; Each result of a function may shrink while their supremum stays.
(refuse termination "may not terminate"
  (rec f (-> (-> Nat (Pair Nat Nat)) Empty) (\ h (f (\ i (pair (. (h i) pair 0) (. (h i) pair 1)))))))
(record Box 1 (-> [A Set] Set) (box (-> A (Box A))))
(refuse termination "may not terminate" (mutual
  (rec f (-> (-> Nat (Box Nat)) Empty) (\ h (g (\ i (. (h i) box 0)))))
  (rec g (-> (-> Nat Nat) Empty) (\ h (f (\ i (box (h i))))))))

; A record around a record is no η-expansion of it.
(refuse termination "may not terminate" (mutual
  (rec f (-> [A Set] (Box A) Empty) (\ A b (g A (. b box 0))))
  (rec g (-> [A Set] A Empty) (\ A a (f A (box a))))))
(refuse termination "may not terminate" (mutual
  (rec f (-> [A Set] (Box (Box A)) Empty) (\ A b (g A (. b box 0))))
  (rec g (-> [A Set] (Box A) Empty) (\ A b (f A (box (box (. b box 0))))))))
(refuse termination "may not terminate" (mutual
  (rec f (-> [A Set] (Box (Box A)) Empty) (\ A b (g A (. b box 0))))
  (rec g (-> [A Set] (Box A) Empty) (\ A b (f A (box b))))))

; A match outside a fix says nothing of the fix's own argument.
(refuse termination "may not terminate"
  (def f (-> (Pair Nat Nat) Nat) (\ p (elim (. p pair 0) Nat [0]
    [k ((: (fix g (\ q (g (pair k (. q pair 1))))) (-> (Pair Nat Nat) Nat)) p)]))))
(refuse termination "may not terminate"
  (def f (-> (Pair Nat Nat) Nat) (\ p ((: (\ y (elim y Nat [0] [k ((: (fix g (\ n (g k))) (-> Nat Nat)) y)])) (-> Nat Nat)) (. p pair 0)))))

; A long computation keeps nothing of what its branch had learnt.
(rec Wait (-> Nat Nat Set) (\ n r (elim n Nat [(Positive r)] [k (Wait k r)])))
(refuse mismatch "a datatype is expected"
  (def f (-> [n Nat] (Either (= Nat n 1) Unit) (Wait 50000 n)) (\ n e (elim e Either [p (elim p = [tt])] [u tt]))))
(def f (-> [n Nat] (Either (= Nat n 1) (= Nat n 2)) (Wait 50000 n)) (\ n e (elim e Either [p (elim p = [tt])] [p (elim p = [tt])])))
(refuse mismatch "not of the expected datatype"
  (def f (-> [b Bool] (Wait 50000 (elim b Bool [1] [0]))) (\ b (elim b Bool [tt] [tt]))))
(refuse mismatch "index is not the expected one"
  (def f (-> [b Bool] (= (List Nat) (cons (last 50000 (elim b Bool [1] [0])) nil) (cons 1 nil))) (\ b (elim b Bool [refl] [refl]))))

; It unfolds nothing whose termination is open.
(refuse mismatch "index is not the expected one"
  (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (let e (= Nat (last 50000 (f 0)) 0) refl 0)]))))
(refuse mismatch "index is not the expected one"
  (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (let g (-> Nat Nat) (fix g (\ m (elim m Nat [0] [j (f k)])))
    (let e (= Nat (last 50000 (g 0)) 0) refl 0))]))))
(refuse mismatch "index is not the expected one"
  (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (let h (-> Nat Nat) (\ x ((: (fix g (\ m (elim m Nat [0] [j (f k)]))) (-> Nat Nat)) x))
    (let e (= Nat (last 50000 (h 0)) 0) refl 0))]))))

; Its numerals do not wrap where they leave a word.
(rec count (-> Nat Nat Nat) (\ n r (elim n Nat [r] [k (count k (suc r))])))
(equal Nat (count 65536 0x7fffffffffff8000) 0x8000000000008000)
(equal Nat (count 65536 0xffffffffffff8000) 0x10000000000008000)
(apart Nat (count 65536 0x7fffffffffff8000) 0x8000)
(equal Nat (last 50000 (mul 0x100000000 0x80000000)) 0x8000000000000000)
(equal Nat (last 50000 (mul 0x100000000 0x100000000)) 0x10000000000000000)
(equal Nat (last 50000 (quot 0 0x7fffffffffffffff 0x7fffffffffffffff 0x7fffffffffffffff)) 0)
(equal Nat (last 50000 (rem 0 0x7fffffffffffffff 0x7fffffffffffffff 0x7fffffffffffffff)) 0x7fffffffffffffff)
(equal Nat (last 50000 (rem 0 0x7fffffffffffffff 0x8000000000000001 0x7fffffffffffffff)) 1)
(equal Nat (last 50000 (plain 0x8000000000000001 0x7fffffffffffffff [7] [k k])) 2)

; What it hands back uncomputed has each variable in its place.
(rec spin (-> Nat Nat Nat Nat (-> Nat (List Nat))) (\ n a b c
  (elim n Nat [(let u _ (add a b) (\ x (cons c (cons x (cons a nil)))))] [k (spin k b c a)])))
(equal [a b c Nat] (-> Nat (List Nat)) (spin 60001 a b c) (\ x (cons a (cons x (cons b nil)))))
(apart [a b c Nat] (-> Nat (List Nat)) (spin 60001 a b c) (\ x (cons c (cons x (cons a nil)))))
(rec Spin (-> Nat Set Set Set Set) (\ n A B C (elim n Nat [(-> A C)] [k (Spin k B C A)])))
(equal [A B C Set] Set (Spin 60001 A B C) (-> B A))
(apart [A B C Set] Set (Spin 60001 A B C) (-> A C))
(rec Up (-> [k l Level] Nat (Set (suc (lmax k l)))) (\ k l n (elim n Nat [(Set (lmax k l))] [j (Up l k j)])))
(equal [k l Level] (Set (suc (lmax k l))) (Up k l 60001) (Set (lmax l k)))

; A constant that it leaves computed for later declarations keeps nothing of theirs.
(rec last (-> [A Set] Nat A A) (\ A n r (elim n Nat [r] [k (last A k r)])))
(def table (Pair Nat (-> Nat Nat)) (last (Pair Nat (-> Nat Nat)) 50000 (pair (last Nat 50000 3) (add (last Nat 50000 4)))))
(def use (-> Nat Nat) (\ n ((. (last (Pair Nat (-> Nat Nat)) 50000 table) pair 1) n)))
(def f (-> [n Nat] (= Nat n 1) (= Nat (use n) 5)) (\ n e (elim e = [refl])))
(def f (-> [n Nat] (= Nat n 2) (= Nat (use n) 6)) (\ n e (elim e = [refl])))
(equal [n Nat] Nat (use n) (suc 4 n))
(apart [n Nat] Nat (use n) 6)
(equal Nat (. table pair 0) 3)

; It passes theorems and axioms on, and tells them apart.
(theorem one Nat 1)
(theorem inc (-> Nat Nat) (\ n (suc n)))
(axiom any (-> Nat Nat))
(equal Nat (last Nat 50000 one) one)
(apart Nat (last Nat 50000 one) 1)
(apart Nat (last Nat 50000 (pred one)) 0)
(apart Nat (last Nat 50000 (inc 1)) 2)
(equal Nat (last (-> Nat Nat) 50000 any 3) (any 3))
(apart Nat (last (-> Nat Nat) 50000 any 3) (any 4))
(apart Nat (last Nat 50000 (quot one 2 9 2)) 3)
(equal Nat (last Nat 50000 (quot one 2 9 2)) (suc 3 one))

; The fields of a wide record have their types from that record, whatever was projected before.
(record Wide 0 (Set 1) (wide (-> [A B Set] A A A A A A A A A A A A A A A A B A A A A A A A A A A A A A A A B Wide)))
(def f (-> [r s Wide] (Pair (. r wide 1) (. s wide 0))) (\ r s (pair (. r wide 34) (. s wide 33))))
(refuse mismatch "expected type" (def f (-> [r s Wide] (Pair (. r wide 1) (. r wide 1))) (\ r s (pair (. r wide 34) (. s wide 34)))))
(refuse mismatch "expected type" (def f (-> [r Wide] (Pair (. r wide 1) (. r wide 1))) (\ r (pair (. r wide 34) (. r wide 17)))))
(def f (-> [r Wide] (Pair (. r wide 1) (Pair (. r wide 1) (. r wide 0)))) (\ r (pair (. r wide 18) (pair (. r wide 34) (. r wide 32)))))
