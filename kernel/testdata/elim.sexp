; Coverage, and the unification of indices.
(def absurd (-> Empty Nat) (\ e (elim e Empty)))
(refuse coverage "has no branch" (def f (-> Bool Empty) (\ b (elim b Bool _ _))))
(refuse malformed "another datatype" (def f (-> Bool Empty) (\ b (elim b Bool))))
(refuse malformed "another datatype" (def f (-> Bool Nat) (\ b (elim b Bool [0] [0] [0]))))
(refuse malformed "another datatype" (def f (-> Bool Nat) (\ b (elim b List [0] [0]))))
(refuse malformed "another datatype" (def f (-> Bool Nat) (\ b (elim b nothing [0] [0]))))
(refuse mismatch "a datatype is expected" (def f Empty (elim pred Empty)))
(refuse mismatch "not of the expected datatype" (def f (-> Bool Nat) (\ b (elim b Bool [0] [true]))))
(refuse malformed "needs an expected type" (def f (-> Bool Nat) (\ b (let x _ (elim b Bool [0] [0]) x))))
(def head (-> [n Nat] (Vec Nat (suc n)) Nat) (\ n v (elim v Vec _ [k x xs x])))
(refuse malformed "impossible constructor has a branch" (def f (-> (Vec Nat 1) Nat) (\ v (elim v Vec [0] [k x xs x]))))
(refuse coverage "has no branch" (def f (-> [n Nat] (Vec Nat n) Nat) (\ n v (elim v Vec _ [k x xs x]))))

; The scrutinee is refined, unless the elim is plain, and only in its own branch.
(def f (-> [b Bool] (= Bool (not (not b)) b)) (\ b (elim b Bool [refl] [refl])))
(refuse mismatch "index" (def f (-> [b Bool] (= Bool (not (not b)) b)) (\ b (plain b Bool [refl] [refl]))))
(refuse mismatch "index" (def f (-> [b Bool] (= Bool b false)) (\ b (elim b Bool [refl] [refl]))))
(refuse mismatch "index" (def f (-> [b Bool] (= Bool (not b) (not b)) (= Bool (not b) false)) (\ b p (elim (not b) Bool [refl] [p]))))
(def f Nat (elim (: (cons 1 nil) (List Nat)) List _ [x xs (let p (= Nat x 1) refl x)]))
(refuse coverage "has no branch" (def f Nat (plain (: true Bool) Bool _ [0])))
(def f (-> [n Nat] (Vec Nat n) Nat) (\ n v (plain v Vec [(let p (= Nat n 0) refl 0)] [k x xs 0])))

; What was computed or compared in one branch is forgotten in the next, and after the elim.
(refuse mismatch "index" (def f (-> [b Bool] (= Bool (not b) true)) (\ b (elim b Bool [refl] [refl]))))
(refuse mismatch "index"
  (def f (-> [b Bool] (= Bool (not b) false))
    (\ b (let c _ (not b) (let x Nat (elim b Bool [0] [(let p (= Bool c false) refl 0)]) (: refl (= Bool c false)))))))
(refuse mismatch "index"
  (def f (-> [b Bool] Nat) (\ b (let c _ (not b) (let d _ (not c)
    (elim b Bool [(let p (= Bool c true) refl (let q (= Bool d false) refl 0))] [(let q (= Bool d false) refl 0)]))))))
(rec count (-> Nat Nat) (\ n (elim n Nat [0] [k (suc (count k))])))
(refuse mismatch "index"
  (def f (-> [n Nat] (= Nat (count (suc 300 n)) 300)) (\ n (elim n Nat [refl] [k refl]))))
(refuse mismatch "index"
  (def f (-> [n Nat] Nat) (\ n (let m _ (suc n)
    (elim n Nat [(let p (= Nat (mul m 2) 2) refl 0)] [k (let p (= Nat m 1) refl 0)])))))
(def f (-> [b Bool] Nat) (\ b (let c _ (not b) (let p (= Bool c (not b)) refl (elim b Bool [(let p (= Bool c true) refl 0)] [0])))))

; Widths
(def small (-> Nat Bool) (\ n (elim n 1000 [true] [k (let p (= Nat n (suc 1000 k)) refl false)])))
(equal Bool (small 999) true)
(equal Bool (small 1000) false)
(equal [n Nat] Bool (small (suc 500 (add 500 n))) false)
(apart [n Nat] Bool (small (suc 999 n)) true)
(apart [n Nat] Bool (small (suc 999 n)) false)
(refuse mismatch "index" (def f (-> Nat Nat) (\ n (elim n 2 [(let p (= Nat n 0) refl 0)] [k 0]))))
(def f (-> Nat Nat) (\ n (elim (suc 3 (add 2 n)) 5 _ [k 0])))
(refuse coverage "has no branch" (def f (-> Nat Nat) (\ n (elim (suc 4 n) 5 _ [k 0]))))
(refuse coverage "has no branch" (def f (-> Nat Nat) (\ n (plain (suc 5 n) 5 _ [k 0]))))
(def f Nat (elim 4 5 [0] _))
(def f (-> Nat Nat) (\ n (elim (suc (pred n)) 5 [0] [k 0])))
(refuse coverage "has no branch" (def f (-> Nat Nat) (\ n (elim (suc (pred n)) 5 [0] _))))
(refuse malformed "wrong width" (def f (-> Nat Nat) (\ n (elim n 0 [0] [k k]))))
(def huge (-> Nat Nat) (\ n (elim n 0x10000000000000000 [0] [k (suc k)])))
(equal Nat (huge 5) 0)
(equal Nat (huge 0x10000000000000002) 3)

; Each line of the table of equations.
(def k (-> [n Nat] [p (= Nat (pred n) (pred n))] (= (= Nat (pred n) (pred n)) p refl)) (\ n p (elim p = [refl])))
(def sym (-> [m n Nat] (= Nat m n) (= Nat n m)) (\ m n p (elim p = [refl])))
(def sym (-> [m n Nat] (= Nat n m) (= Nat m n)) (\ m n p (elim p = [refl])))
(def inj (-> [m n Nat] (= (List Nat) (cons (suc 2 m) nil) (cons (suc n) nil)) (= Nat n (suc m))) (\ m n p (elim p = [refl])))
(def no (-> (= Bool true false) Empty) (\ p (elim p = _)))
(def no (-> [n Nat] (= Nat 3 (suc 4 n)) Empty) (\ n p (elim p = _)))
(refuse coverage "has no branch" (def no (-> [n Nat] (= Nat 4 (suc 4 n)) Empty) (\ n p (elim p = _))))
(refuse coverage "has no branch" (def no (-> (= Nat 0 (pred 1)) Empty) (\ p (elim p = _))))
(def no (-> (= Nat 0 1) Empty) (\ p (elim p = _)))
(def no (-> (= Nat 1 0) Empty) (\ p (elim p = _)))
(def no (-> [n Nat] (= Nat n (suc n)) Empty) (\ n p (elim p = _)))
(def no (-> [l (List Nat)] (= (List Nat) (cons 0 (cons 0 l)) l) Empty) (\ l p (elim p = _)))
(refuse index "stuck" (def no (-> [n Nat] (= Nat n (suc (pred n))) Empty) (\ n p (elim p = _))))
(refuse index "stuck" (def no (-> [m n Nat] (= Nat n (add m n)) Empty) (\ m n p (elim p = _))))
(refuse index "stuck"
  (def no (-> [f (-> (List Nat) Nat)] [l r (List Nat)] (= (List Nat) l (cons (f l) r)) Empty) (\ f l r p (elim p = _))))
(refuse index "stuck" (def no (-> (= Set Nat Bool) Empty) (\ p (elim p = _))))
(refuse index "stuck" (def no (-> [A B Set] (= Set (List A) (List B)) (= Set A B)) (\ A B p (elim p = [refl]))))
(refuse index "stuck" (def no (-> [m n Nat] (= Nat (pred m) (pred n)) (= Nat m n)) (\ m n p (elim p = [refl]))))
(refuse index "stuck" (def no (-> (= (-> Empty Bool) (\ e true) (\ e false)) Empty) (\ p (elim p = _))))
(refuse index "stuck"
  (def no (-> [q (Pair Nat Nat)] (= (Pair Nat Nat) q (pair (. q pair 0) 0)) Empty) (\ q p (elim p = _))))

; x is not solved by what has x in its type, transitively.
(refuse index "stuck"
  (def f (-> [n Nat] [g (-> [m Nat] (Vec Nat m) Nat)] [v (Vec Nat n)] [h (-> (= (Vec Nat n) v v) Nat)] (= Nat n (h refl)) Nat)
    (\ n g v h p (elim p = [0]))))

; x may stand in its solution where computation drops it.
(def f (-> [x y Nat] (= Nat x (suc (const 0 x))) (= Nat y (suc x)) (= Nat y 2)) (\ x y p q (elim p = [(elim q = [refl])])))
(def f (-> [g (-> Nat Nat)] [x y (List Nat)] [h (-> (List Nat) Nat)]
    (= (List Nat) x (cons (g (const 0 (h x))) nil)) (= (List Nat) y x) (= (List Nat) y (cons (g 0) nil)))
  (\ g x y h p q (elim p = [(elim q = [refl])])))
(def f (-> [x y z Nat] (= Nat x (const z x)) (= Nat y (suc x)) (= Nat y (suc z))) (\ x y z p q (elim p = [(elim q = [refl])])))
(def f (-> [z Nat] [x y (List Nat)] [h (-> (List Nat) Nat)] (= (List Nat) x (cons (const 0 (h x)) (cons (pred z) nil))) (= (List Nat) y x) Nat)
  (\ z x y h p q (elim p = [(elim q = [0])])))

; A field is not solved by what it has already been put into.
(data Above 0 (-> Nat Nat Set) (above (-> [n Nat] (Above (suc n) n))))
(def no (-> [n Nat] (Above n n) Empty) (\ n a (elim a Above _)))

; A stuck equation is tried again, and one whose type depends on it waits.
(data Two 0 (-> Nat Nat Set) (two (Two 0 1)))
(def f (-> [n Nat] (Two (pred n) n) (= Nat n 1)) (\ n t (elim t Two [refl])))
(def no (-> [n Nat] (Two (pred n) 0) Empty) (\ n t (elim t Two _)))
(data Heq 2 (-> [A Set] [a A] [B Set] B (Set 1)) (hrefl (Heq A a A a)))
(def f (-> [m n Nat] (Heq Nat m Nat n) (= Nat m n)) (\ m n h (elim h Heq [refl])))
(refuse index "stuck" (def no (-> (Heq Bool true Unit tt) Empty) (\ h (elim h Heq _))))
(data Third 0 (-> [A Set] [a A] (= A a a) Bool (Set 1)) (third (Third Bool true refl true)))
(def no (-> (Third Unit tt refl false) Empty) (\ h (elim h Third _)))
(data Mixed 0 (-> [A Set] Nat A (Set 1)) (mixed (Mixed Bool 0 true)))
(def no (-> [n Nat] (Mixed Bool (pred n) false) Empty) (\ n h (elim h Mixed _)))
(refuse index "stuck" (def no (-> [n Nat] (Mixed Unit (pred n) tt) Empty) (\ n h (elim h Mixed _))))
(data Pred 0 (-> Nat Set) (before (-> [n Nat] (Pred (pred n)))))
(refuse index "stuck" (def f (-> Nat Nat) (\ n (elim (: (before n) (Pred (pred n))) Pred [k 0]))))
(data Packed 0 (Set 1) (pack (-> [A Set] A Packed)))
(refuse index "stuck" (def no (-> (= Packed (pack Bool true) (pack Unit tt)) Empty) (\ p (elim p = _))))
(def no (-> (= Packed (pack Bool true) (pack Bool false)) Empty) (\ p (elim p = _)))

; A field takes an index as it is, without computing it.
(rec slow (-> Nat Nat) (\ n (elim n Nat [0] [k (slow k)])))
(data Named 0 (-> Nat Set) (named (-> [n Nat] (Named n))))
(def f (-> (Named (slow 100000000)) Nat) (\ x (elim x Named [n n])))
(def f (-> (= Nat (slow 100000000) (slow 100000000)) Nat) (\ p (elim p = [0])))
