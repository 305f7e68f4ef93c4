; Corners of the rules, at which the kernels once differed or the pages were silent.

; No claim names no definition.
(refuse malformed "do not hold" (fast none add (def f (-> Nat Nat Nat) (\ m n 0))))

; A let names a fix only if that is its whole value. Its name without arguments passes none, even as the result.
(rec f (-> Nat Nat) (\ n (let g (-> Nat Nat) (fix g (\ m (f m))) (elim n Nat [0] [k (g k)]))))
(refuse termination "may not terminate"
  (rec f (-> Nat Nat) (\ n (let g _ (: (fix g (\ m (f m))) (-> Nat Nat)) (elim n Nat [0] [k (g k)])))))
(refuse termination "may not terminate"
  (rec f (-> Nat Nat) (let g (-> Nat Nat) (fix g (\ m (elim m Nat [0] [k (f k)]))) g)))

; Only the application around a name gives it arguments.
(refuse termination "may not terminate"
  (rec f (-> Nat Nat Nat) (\ m n (elim n Nat [0] [k ((f m) k)]))))
(refuse termination "may not terminate"
  (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k ((: f (-> Nat Nat)) k)]))))

; A variable may stand for a level, and lmax infers nothing.
(def f (-> [a Level] (Set (suc a))) (\ a (let b _ a (Set b))))
(refuse malformed "needs an expected type" (def f (-> [a Level] (Set (suc a))) (\ a (let b _ (lmax a a) (Set b)))))

; A record may be in a group, but no field may mention that.
(mutual (record R 0 Set (r (-> Nat R))) (data D 0 Set (d (-> R D))))
(refuse positivity "recursive" (mutual (record R 0 Set (r (-> D R))) (data D 0 Set (d (-> Nat D)))))
(record R 0 Set (r (-> (let T Set R Nat) R)))

; Groups
(mutual (axiom a Nat) (rec b Nat a))
(mutual (def a Nat 0) (rec b Nat a))
(refuse malformed "" (mutual (def a Nat b) (def b Nat 0)))

; Occurrence
(rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (let e (-> [x Nat] (= Nat x (f k)) Nat) (\ x p (elim p = [0])) 0)])))
(def f (-> [n Nat] (= Nat n (const 0 n)) Nat) (\ n p (elim p = [0])))
(refuse index "stuck" (def f (-> [n m Nat] (= Nat n (: (plain m Nat [0] [k (const 0 n)]) Nat)) Nat) (\ n m p (elim p = [0]))))
(refuse index "stuck" (def f (-> [n m Nat] (= Nat n (: (plain (const m n) Nat [0] [k k]) Nat)) Nat) (\ n m p (elim p = [0]))))
(def first (-> Nat Nat Nat) (\ a b (elim a Nat [0] [k k])))
(refuse index "stuck" (def f (-> [n m Nat] (= Nat n (first m n)) Nat) (\ n m p (elim p = [0]))))
(def f (-> [n m Nat] (= Nat n (: (let z Nat (const 0 n) (plain m Nat [0] [k z])) Nat)) Nat) (\ n m p (elim p = [0])))
(def f (-> [g (-> Nat Nat)] (= (-> Nat Nat) g (\ x (const 0 (g x)))) Nat) (\ g p (elim p = [0])))
(refuse index "stuck" (def f (-> [g (-> Nat Nat)] (= (-> Nat Nat) g (const (g 0))) Nat) (\ g p (elim p = [0]))))
(def second (-> Nat Nat Nat) (\ a b b))
(refuse index "stuck" (def f (-> [g (-> Nat Nat)] (= (-> Nat Nat) g (second (g 0))) Nat) (\ g p (elim p = [0]))))

; Widths
(refuse malformed "" (def f (-> Nat Nat) (\ n (elim n 0 _ [k k]))))
(def f (-> [n Nat] (= Nat (add n 0) 0) Nat) (\ n p (elim (: (suc (add n 0)) Nat) 3 [0] [k k])))
(def f (-> [n Nat] Nat) (\ n (elim (: (suc (add n 0)) Nat) 1 _ [k k])))
(def f (-> [n Nat] Nat) (\ n (elim 2 3 [0] _)))
(def f (-> [n Nat] Nat) (\ n (elim 3 3 _ [k k])))

; An annotation hides what a function returns, unless it is applied.
(refuse termination "may not terminate" (rec f (-> Nat Nat) (: (\ m (elim m Nat [0] [k (f k)])) (-> Nat Nat))))
(rec f (-> Nat Nat) ((: (let z Nat 0 (\ m (elim m Nat [0] [k (f k)]))) (-> Nat Nat))))
(rec f (-> Nat Nat) (let z Nat 0 ((: (\ m (elim m Nat [0] [k (f k)])) (-> Nat Nat)))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (: (let z Nat 0 ((: (\ m (elim m Nat [0] [k (f k)])) (-> Nat Nat)))) (-> Nat Nat))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) ((let z Nat 0 ((: (\ m (elim m Nat [0] [k (f k)])) (-> Nat Nat)))))))
(refuse termination "may not terminate" (rec f (-> Nat Nat Nat) (\ n ((: (fix g (\ a m (elim m Nat [0] [k (f n k)]))) (-> Nat Nat Nat)) 0))))
(rec f (-> (Pair Nat Nat) Nat) (\ p ((: (\ a (elim a Nat [0] [k (f (pair k (. p pair 1)))])) (-> Nat Nat)) (. p pair 0))))
(refuse termination "may not terminate"
  (rec f (-> (Pair Nat Nat) Nat) (\ p ((: (\ a (let z Nat 0 (\ b (elim a Nat [0] [k (f (pair k (. p pair 1)))])))) (-> Nat Nat Nat)) (. p pair 0) 0))))

; Frozen fixes
(rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (let g (-> Nat Nat) (fix g (\ m (f k))) 0)])))
(rec f (-> Nat Nat) (\ n (let g (-> Nat Nat) (fix g (\ m (elim m Nat [0] [j (g j)]))) (let e (= Nat (g 1) 0) refl 0))))
(refuse mismatch "index"
  (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (let g (-> Nat Nat) (fix g (\ m (elim m Nat [0] [j (f k)]))) (let e (= Nat (g 0) 0) refl 0))]))))
(rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (let h Nat (f k) (let g (-> Nat Nat) (fix g (\ m (elim m Nat [0] [j h]))) (let e (= Nat (g 0) 0) refl 0)))])))

; A field takes a value as it is, and that is only viewed.
(rec f (-> [n m Nat] (= Nat m (pred n)) Nat) (\ n m p (elim n Nat [0] [k (elim p = [(f m 0 (undef (= Nat 0 (pred m))))])])))
(data Named 0 (-> Nat Set) (named (-> [n Nat] (Named n))))
(refuse termination "may not terminate"
  (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (elim (: (named (id Nat k)) (Named (id Nat k))) Named [j (f j)])]))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (elim (: (cons (id Nat k) nil) (List Nat)) List _ [j r (f j)])]))))
(rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (elim (id Nat (suc k)) Nat _ [j (f j)])])))
(refuse termination "may not terminate"
  (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (let z Nat (id Nat k) (elim (: (cons z nil) (List Nat)) List _ [j r (f j)]))]))))
(refuse termination "may not terminate"
  (rec f (-> Nat Nat) (\ n (elim n 2 [0] [k (elim (: (cons (suc (id Nat k)) nil) (List Nat)) List _ [j r (f j)])]))))
(data Succ 0 (-> Nat Set) (succ (-> [n Nat] (Succ (suc n)))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (elim (undef (Succ (suc (id Nat k)))) Succ [j (f j)])]))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (elim (: (suc (id Nat k)) Nat) Nat _ [j (f j)])]))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (elim (undef (Vec Nat (suc (id Nat k)))) Vec _ [j a b (f j)])]))))
(data Two 0 (-> (Pair Nat Nat) Set) (two (-> [n Nat] (Two (pair n 0)))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (elim (undef (Two (pair (id Nat k) 0))) Two [j (f j)])]))))
(refuse termination "may not terminate" (rec f (-> Nat Nat Nat) (\ n m (elim n Nat [0] [k (elim (undef (Two (pair (id Nat k) m))) Two [j (f j 0)])]))))
(rec f (-> Nat Nat Nat) (\ n m (elim n Nat [0] [k (elim (undef (= (Pair Nat Nat) (pair (id Nat k) 0) (pair m 0))) = [(f m 0)])])))
(rec f (-> Nat Nat Nat) (\ n m (elim n 2 [0] [k (elim (undef (= Nat (suc (id Nat k)) m)) = [(f m 0)])])))
(refuse termination "may not terminate"
  (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (elim (undef (Named (. (id (Pair Nat Nat) (pair k 0)) pair 0))) Named [j (f j)])]))))
(refuse termination "may not terminate"
  (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (elim (undef (Named ((: (\ z (id Nat z)) (-> Nat Nat)) k))) Named [j (f j)])]))))
(refuse termination "may not terminate"
  (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (elim (undef (Named (let z Nat (id Nat k) z))) Named [j (f j)])]))))

; No match makes a variable smaller than itself, though in a branch that has learnt a cycle it could.
(data Lazy 0 Set (lazy (-> (-> Nat (List Lazy)) Lazy)))
(axiom cycle (-> [a b Lazy] (= Lazy a b)))
(refuse termination "may not terminate"
  (rec f (-> Lazy Nat) (\ t (elim t Lazy [g (elim (g 0) List [0] [u r (elim (cycle u t) = [(f t)])])]))))
(rec f (-> Lazy Nat) (\ t (elim t Lazy [g (elim (g 0) List [0] [u r (elim (cycle u t) = [(f (lazy (\ i (g i))))])])])))
(rec f (-> (Pair Nat Nat) Nat)
  (\ p (elim (. p pair 0) Nat [0] [k (elim (undef (= Nat k (. p pair 0))) = [(f (pair (. p pair 0) (. p pair 1)))])])))

; A variable is itself, even if what it has learnt is not viewed.
(rec f (-> Nat Nat Nat) (\ n m (elim n 2 [0] [k (elim (undef (= Nat (suc (id Nat k)) m)) = [(f m 1)])])))
(rec f (-> Nat (List Nat) Nat) (\ k l (elim l List [0] [x r (elim r List [0] [y s (elim (undef (= Nat (suc (id Nat k)) x)) = [(f 0 (cons x s))])])])))
(rec f (-> Nat Nat Nat Nat Nat) (\ n m k z (elim n 2 [0] [j (elim (undef (= Nat (suc (id Nat k)) m)) = [(elim (undef (= Nat z m)) = [(f z 1 0 0)])])])))
(data Chain 0 (-> Nat Set) (end (-> [n Nat] (Chain n))) (link (-> [n Nat] (Chain n) (Chain n))))
(refuse termination "may not terminate"
  (rec f (-> [k Nat] (Chain (id Nat k)) Nat) (\ k c (elim c Chain [j 0] [j r (elim r Chain [i 0] [i s (f k (link j s))])]))))
(rec f (-> [k Nat] (Chain (suc (id Nat k))) Nat) (\ k c (elim c Chain [j 0] [j r (elim r Chain [i 0] [i s (f k (link i s))])])))
(rec f (-> [k Nat] (Chain (pred k)) Nat) (\ k c (elim c Chain [j 0] [j r (elim r Chain [i 0] [i s (f k (link i s))])])))
(refuse termination "may not terminate"
  (rec f (-> [k Nat] (Chain (add 1 k)) Nat) (\ k c (elim c Chain [j 0] [j r (elim r Chain [i 0] [i s (f k (link j s))])]))))

; What computes to a constructor is learnt as it is written.
(rec f (-> Nat Nat Nat) (\ n m (elim n Nat [0] [k (elim (undef (= Nat m (id Nat k))) = [(f m (id Nat m))])])))
(refuse termination "may not terminate"
  (rec f (-> Nat Nat Nat) (\ n m (elim n Nat [0] [k (elim (undef (= Nat m (id Nat 0))) = [(f m (id Nat m))])]))))
(refuse termination "may not terminate"
  (rec f (-> Nat Nat Nat) (\ n m (elim n 2 [0] [k (elim (undef (= Nat m (id Nat (suc k)))) = [(f m (id Nat m))])]))))
(refuse termination "may not terminate"
  (rec f (-> Nat Nat Nat) (\ n m (elim n Nat [0] [k (elim (undef (= Nat m (id Nat 5))) = [(f m k)])]))))
(rec f (-> Nat Nat Nat) (\ n m (elim n Nat [0] [k (elim (undef (= Nat m 5)) = [(f m k)])])))
