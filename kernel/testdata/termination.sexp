; Size change.
(rec half (-> Nat Nat) (\ n (elim n Nat [0] [j (elim j Nat [0] [k (suc (half k))])])))
(refuse termination "may not terminate" (rec f Empty f))
(refuse termination "may not terminate" (theorem f (-> Nat Empty) (\ n (f n))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (f (suc k))]))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (f (suc 2 k))]))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ n (plain n Nat [0] [k (f k)]))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ n (elim n Nat [(f 0)] [k 0]))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (f (pred n))]))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ n (elim (suc n) Nat _ [k (f k)]))))
(refuse termination "may not terminate" (rec f (-> Nat Nat Nat) (\ m n (elim m Nat [0] [k (f n n)]))))
(rec f (-> Nat Nat) (\ n (elim n 2 [0] [k (f (suc k))])))
(rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (let j _ k (f j))])))
(rec f (-> Nat Nat) (\ n (elim n Nat [0] [j (elim j Nat [(f 0)] [k 0])])))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (add (f k) (f n))]))))
(rec ack (-> Nat Nat Nat) (\ m n (elim m Nat [(suc n)] [j (elim n Nat [(ack j 1)] [k (ack j (ack (suc j) k))])])))
(rec swap (-> Nat Nat Nat) (\ m n (elim m Nat [n] [k (swap n k)])))
(refuse termination "may not terminate"
  (rec f (-> Nat Nat Nat) (\ m n (elim m Nat [0] [j (elim n Nat [0] [k (add (f j (suc n)) (f (suc m) k))])]))))
(mutual (rec even (-> Nat Bool) (\ n (elim n Nat [true] [k (odd k)]))) (rec odd (-> Nat Bool) (\ n (not (even n)))))
(refuse termination "may not terminate" (mutual (rec f (-> Nat Empty) (\ n (g n))) (rec g (-> Nat Empty) (\ n (f n)))))

; Every occurrence counts.
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ n (let unused _ (f n) 0))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ n (let p (= Nat (f n) (f n)) refl 0))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (id (-> Nat Nat) f k)]))))
(refuse termination "may not terminate" (def g (-> Nat Empty) (fix f (\ n (id (-> Nat Empty) f n)))))

; A pattern built again is as large as what it matched.
(rec f (-> (List Nat) Nat Nat) (\ l n (elim l List [0] [x xs (elim n Nat [(f xs 9)] [k (f (cons x xs) k)])])))
(refuse termination "may not terminate" (rec f (-> (List Nat) Nat) (\ l (elim l List [0] [x xs (f (cons x xs))]))))
(refuse termination "may not terminate"
  (rec f (-> (List Nat) Nat Nat) (\ l n (elim l List [0] [x xs (elim n Nat [(f xs 9)] [k (f (cons x l) k)])]))))
(refuse termination "may not terminate"
  (rec f (-> (List Nat) (List Nat) Nat) (\ l r (elim l List [0] [x xs (elim xs List [(f r r)] [y ys 0])]))))
(refuse termination "may not terminate"
  (rec f (-> (List Nat) Nat) (\ l (elim l List [0] [x xs (elim xs List [(f (cons x nil))] [y ys 0])]))))
(refuse termination "may not terminate"
  (rec f (-> (List Nat) Nat Nat) (\ l n (elim l List [0] [x xs (elim x Nat [0] [j (elim n Nat [(f xs 9)] [k (f (cons (suc x) xs) k)])])]))))
(rec f (-> (List Nat) Nat Nat) (\ l n (elim l List [0] [x xs (elim x Nat [0] [j (elim n Nat [(f xs 9)] [k (f (cons (suc j) xs) k)])])])))

; Fields of records, and functions in fields.
(data Tree 0 Set (leaf Tree) (fork (-> (Pair Tree Tree) Tree)) (sup (-> (-> Nat Tree) Tree)))
(rec f (-> Tree Nat) (\ t (elim t Tree [0] [p (f (. p pair 1))] [g (f (g (f (g 0))))])))
(rec f (-> Tree Nat) (\ t (elim t Tree [0] [p (elim p Pair [l r (f (. p pair 0))])] [g 0])))
(refuse termination "may not terminate" (rec f (-> Tree Nat) (\ t (elim t Tree [0] [p (f (. (: (pair t leaf) (Pair Tree Tree)) pair 0))] [g 0]))))
(refuse termination "may not terminate" (rec f (-> (Pair Tree Tree) Tree Nat) (\ p t (f p (. p pair 0)))))
(mutual (rec f (-> (Pair Tree Tree) Nat) (\ p (g (. p pair 0) p)))
        (rec g (-> Tree (Pair Tree Tree) Nat) (\ t p (elim t Tree [0] [q (f q)] [h 0]))))
; A function need not be larger than its results: a polymorphic one can return itself.
(refuse termination "may not terminate"
  (mutual (rec f (-> (-> Nat Tree) Nat) (\ h (g (h 0)))) (rec g (-> Tree Nat) (\ t (f (\ n t))))))
(refuse termination "may not terminate"
  (rec f (-> [A Set] (-> Nat A) Nat) (\ A h (f (-> Nat A) (\ n h)))))

; What an index has taught counts too.
(rec f (-> [m n k Nat] (= Nat m (suc (add n k))) Nat) (\ m n k e (elim e = [(elim n Nat [0] [j (f (add n k) j k refl)])])))
(refuse termination "may not terminate"
  (rec f (-> [m n Nat] (= Nat m (suc (pred n))) Nat) (\ m n e (elim e = [(f (suc (pred (suc 2 n))) (suc 2 n) refl)]))))
(axiom tail (-> Nat (List Nat)))
(axiom both (-> Nat (Pair (List Nat) (List Nat))))
(axiom know (-> [l r (List Nat)] (= (List Nat) l r)))
(rec f (-> (List Nat) Nat) (\ l (elim (know l (cons 0 (tail 0))) = [(f (tail (pred 1)))])))
(refuse termination "may not terminate" (rec f (-> (List Nat) Nat) (\ l (elim (know l (cons 0 (tail 0))) = [(f (tail 1))]))))
(refuse termination "may not terminate" (rec f (-> (List Nat) Nat) (\ l (elim (know l (cons 0 (tail 0))) = [(f nil)]))))
(rec f (-> (List Nat) Nat) (\ l (elim (know l (cons 0 (. (both 0) pair 0))) = [(f (. (both 0) pair 0))])))
(refuse termination "may not terminate"
  (rec f (-> (List Nat) Nat) (\ l (elim (know l (cons 0 (. (both 0) pair 0))) = [(f (. (both 0) pair 1))]))))
(refuse termination "may not terminate"
  (rec f (-> (List Nat) Nat) (\ l (elim (know l (cons 0 (. (both 0) pair 0))) = [(f nil)]))))

; Equal bodies at different types have different sizes. Each of these would prove Empty.
(data Node 0 Set (node (-> (-> Nat Nat) Node)))
(def same (-> Node Node) (\ x x))
(refuse termination "may not terminate" (rec f (-> [t Node] (= Node t (node (\ x x))) Empty) (\ t e (elim e = [(f (same t) refl)]))))
(refuse termination "may not terminate"
  (mutual (rec f (-> [t Node] (= Node t (node (\ x x))) Empty) (\ t e (elim e = [(g (\ x x) refl)])))
          (rec g (-> [h (-> Node Node)] (= (-> Node Node) h (\ x x)) Empty) (\ h e (f (node (\ x x)) refl)))))
(data Box 1 (-> [A Set] Set) (box (-> (-> A A) (Box A))))
(refuse termination "may not terminate"
  (mutual (rec f (-> [b (Box Nat)] (= (Box Nat) b (box (\ x x))) Empty) (\ b e (elim e = [(g (box (\ x x)) refl)])))
          (rec g (-> [b (Box (Box Nat))] (= (Box (Box Nat)) b (box (\ x x))) Empty)
            (\ b e (elim b Box [h (f (h (box (\ x x))) (elim e = [refl]))])))))
(def pick (-> [A Set] Bool (Box A)) (\ A b (elim b Bool [(box (\ x x))] [(box (\ x x))])))
(def picked (-> [A Set] [b Bool] (= (Box A) (pick A b) (box (\ x x)))) (\ A b (elim b Bool [refl] [refl])))
(refuse termination "may not terminate"
  (mutual (rec f (-> [c Bool] [b (Box Nat)] (= (Box Nat) b (pick Nat c)) Empty) (\ c b e (elim e = [(g c (pick (Box Nat) c) (picked (Box Nat) c))])))
          (rec g (-> Bool [b (Box (Box Nat))] (= (Box (Box Nat)) b (box (\ x x))) Empty)
            (\ c b e (elim b Box [h (f c (h (pick Nat c)) (elim e = [refl]))])))))
; At one type, they have one size.
(data Chain 0 (-> (-> Nat Nat) Set) (end (Chain (\ x x))) (link (-> [g (-> Nat Nat)] (Chain g) (Chain g))))
(rec walk (-> (Chain (\ x x)) Nat Nat) (\ c n (elim c Chain [0] [g rest (elim n Nat [(walk rest 5)] [k (walk (link (\ x x) rest) k)])])))
(refuse termination "may not terminate"
  (rec f (-> [t Node] Nat (= Node t (node (\ x x))) Nat)
    (\ t n e (elim e = [(elim n Nat [(f (same t) 1 refl)] [k (f t k refl)])]))))

; Lambdas bind parameters only where they are the function's result.
(rec f (-> Bool Nat Nat) (\ b (elim b Bool [(\ n 0)] [(let c _ b (\ n (elim n Nat [0] [k (f c k)])))])))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (id (-> Nat Nat) (\ n (elim n Nat [0] [k (f k)])))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (let g (-> Nat Nat) (\ n (elim n Nat [0] [k (f k)])) (\ n (g (suc n))))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (let g (-> Nat Nat) (fix g (\ n (elim n Nat [0] [k (f k)]))) (\ n (g (suc n))))))
(refuse termination "may not terminate"
  (rec f (-> Nat Nat) (let g _ (id (-> Nat Nat) (fix g (\ n (elim n Nat [0] [k (f k)])))) (\ n (g (suc n))))))
(rec f (-> Nat Nat) (fix g (\ n (elim n Nat [0] [k (add (f k) (g k))]))))
(rec f (-> Nat Nat) ((: (\ z n (elim n Nat [z] [k (f k)])) (-> Nat Nat Nat)) 0))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ m ((: (\ n (elim n Nat [0] [k (f k)])) (-> Nat Nat)) (suc m)))))
(refuse termination "may not terminate"
  (rec f (-> Nat Nat) (id (-> Nat Nat) ((: (\ z n (elim n Nat [z] [k (f k)])) (-> Nat Nat Nat)) 0))))

; A fix takes the captured parameters as further arguments.
(def f (-> Nat Nat) (fix g (\ n (elim n Nat [0] [k (g k)]))))
(refuse termination "may not terminate" (def f Empty (fix x x)))
(refuse termination "may not terminate" (def f Empty ((: (fix g (\ n (g n))) (-> Nat Empty)) 0)))
(refuse mismatch "does not have the expected type" (def f Empty (fix x 0)))
(refuse termination "may not terminate" (axiom a (: (fix A A) Set)))
(rec f (-> Nat Nat Nat) (\ m n (elim m Nat [0] [j ((: (fix g (\ i (elim i Nat [(f j 9)] [k (g k)]))) (-> Nat Nat)) n)])))
(refuse termination "may not terminate"
  (rec f (-> Nat Nat) (\ m ((: (fix g (\ i (elim i Nat [(f m)] [k (g k)]))) (-> Nat Nat)) m))))
(rec f (-> Nat Nat) (\ m (let g (-> Nat Nat) (fix g (\ i (f i))) (elim m Nat [0] [k (g k)]))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ m (let g (-> Nat Nat) (fix g (\ i (f i))) (elim m Nat [0] [k (g m)])))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ m (let g (-> Nat Nat) (fix g (\ i (f i))) 0))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ m (let x _ (let g (-> Nat Nat) (fix g (\ i (f i))) 0) x))))
(refuse termination "may not terminate" (rec f (-> Nat Empty) (\ m (fix x (f m)))))

; Nothing unfolds while its termination is open. A fix that calls nothing open is settled at its end.
(refuse mismatch "index" (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (elim k Nat [(let p (= Nat (f 0) 0) refl 0)] [j 0])]))))
(def f Nat (let g (-> Nat Nat) (fix g (\ n (elim n Nat [7] [k (g k)]))) (let p (= Nat (g 3) 7) refl 0)))
(refuse mismatch "index"
  (rec f (-> Nat Nat) (\ m (elim m Nat [0] [j
    (let g (-> Nat Nat) (fix g (\ n (elim n Nat [7] [k (f j)]))) (let p (= Nat (g 0) 7) refl 0))]))))
(def f Nat (let g (-> Nat Nat) (fix g (\ n (elim n Nat [7] [k ((: (fix h (\ i (g i))) (-> Nat Nat)) k)]))) (let p (= Nat (g 3) 7) refl 0)))
(def f Nat (let g (-> Nat Nat) (fix g (\ n (elim n Nat [7] [k (g k)])))
  (let h (-> Nat Nat) (fix h (\ n (g n))) (let p (= Nat (h 3) 7) refl 0))))
(refuse termination "may not terminate" (def f Nat (let g (-> Nat Nat) (fix g (\ n (g n))) (let p (= Nat (g 0) 0) refl 0))))
(refuse termination "may not terminate" (def f (-> Nat Empty) (fix g (\ n (let h (-> Nat Nat) (fix h (\ i i)) (g n))))))
(refuse termination "may not terminate" (data D 0 Set (d (-> (: (fix A A) Set) D))))
(data D 0 Set (d (-> ((: (fix f (\ n (elim n Nat [D] [k (f k)]))) (-> Nat Set)) 2) D)))

; Zero, and constructors around smaller fields.
(rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (f 0)])))
(rec f (-> Nat Nat) (\ n (elim n 0x10000000000000000 [0] [k (f 0xffffffffffffffff)])))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ n (elim n 0x10000000000000000 [0] [k (f 0x10000000000000000)]))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ n (elim n 5 [(f 0)] [k 0]))))
(refuse termination "may not terminate" (rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (f 1)]))))
(rec f (-> (List Nat) Nat) (\ l (elim l List [0] [x xs (elim xs List [0] [y ys (f (cons x ys))])])))
(rec f (-> (List Nat) Nat) (\ l (elim l List [0] [x xs (elim x Nat [0] [k (f (cons k xs))])])))
(refuse termination "may not terminate" (rec f (-> (List Nat) Nat) (\ l (elim l List [0] [x xs (elim x Nat [0] [k (f (cons k l))])]))))
(refuse termination "may not terminate" (rec f (-> (List Nat) Nat) (\ l (elim l List [0] [x xs (elim xs List [0] [y ys (f (cons y (cons x ys)))])]))))
(data Two 0 Set (stop Two) (left (-> Two Two)) (right (-> Two Two)))
(refuse termination "may not terminate" (rec f (-> Two Nat) (\ t (elim t Two [0] [l (f (right l))] [r (f (left r))]))))
; A field beside a smaller one may have another type, so that an equal body says nothing.
(data Endo 0 Set (endo (-> [n Nat] (-> (Vec Nat n) (Vec Nat n)) Endo)))
(refuse termination "may not terminate"
  (rec f (-> [t Endo] (-> [u Endo] (= Endo u (endo 1 (\ x x)))) Nat) (\ t e (elim (e t) = [(f (endo 0 (\ x x)) e)]))))
(rec f (-> (List Nat) Nat) (\ l (elim (know l (cons 1 (tail 0))) = [(f (cons 0 (tail 0)))])))

; Functions and records, up to η.
(rec f (-> Tree Nat Nat) (\ t n (elim t Tree [0] [p 0] [g (elim n Nat [(f (g 0) 9)] [k (f (sup (\ i (g i))) k)])])))
(refuse termination "may not terminate" (rec f (-> Tree Nat) (\ t (elim t Tree [0] [p 0] [g (f (sup (\ i (g (suc i)))))]))))
(mutual (rec f (-> (-> Nat Tree) Nat) (\ h (g (h 0)))) (rec g (-> Tree Nat) (\ t (elim t Tree [0] [p 0] [h (f h)]))))
; A constant function is as large as its one result.
(rec f (-> (-> Nat Nat) Nat) (\ h (elim (h 1) Nat [0] [k (f (\ i k))])))
(rec f (-> (Pair Nat Nat) Nat Nat) (\ p n (elim n Nat [(elim (. p pair 0) Nat [0] [j (f (pair j (. p pair 1)) 9)])]
  [k (f (pair (. p pair 0) (. p pair 1)) k)])))
(refuse termination "may not terminate" (rec f (-> (Pair Nat Nat) Nat) (\ p (elim (. p pair 0) Nat [0] [j (f (pair (. p pair 1) j))]))))
(refuse termination "may not terminate" (rec f (-> (Pair Nat Nat) Nat) (\ p (elim (. p pair 0) Nat [0] [j (f (pair j (. p pair 0)))]))))
(data Rows 0 Set (rows (-> (-> Nat (Pair Rows Rows)) Rows)))
(rec f (-> Rows Nat Nat) (\ r n (elim r Rows [h (elim n Nat [(f (. (h 0) pair 1) 9)]
  [k (f (rows (\ i (pair (. (h i) pair 0) (. (h i) pair 1)))) k)])])))
(refuse termination "may not terminate"
  (rec f (-> Rows Nat Nat) (\ r n (elim r Rows [h (elim n Nat [(f (. (h 0) pair 1) 9)]
    [k (f (rows (\ i (pair (. (h i) pair 0) (. (h 0) pair 1)))) k)])]))))
; A record is not expanded by computing an argument.
(rec f (-> (Pair Nat Nat) Nat Nat) (\ p n (elim n Nat [0] [k (f (pair (pow 2 (pow 2 99)) (. p pair 1)) k)])))

; What matching finds in a result.
(data Lazy 0 Set (delay (-> (-> Nat (List Lazy)) Lazy)))
(rec f (-> Lazy Nat) (\ l (elim l Lazy [k (elim (k 0) List [0] [x xs (elim xs List [(f x)] [y ys (f y)])])])))
(rec f (-> Lazy Nat) (\ l (elim l Lazy [k (plain (k 0) List [0] [x xs (elim x Lazy [j (elim (j 1) List [0] [y ys (f y)])])])])))
(rec f (-> Lazy Nat) (\ l (elim l Lazy [k (suc ((: (\ y (elim y List [0] [x xs (f x)])) (-> (List Lazy) Nat)) (k 0)))])))
(refuse termination "may not terminate" (rec f (-> (-> Lazy (List Lazy)) Lazy Nat) (\ h l (elim (h l) List [0] [x xs (f h x)]))))
(refuse termination "may not terminate"
  (rec f (-> Lazy Nat) (\ l (elim l Lazy [k (elim (k 0) List [0] [x xs (f (delay (\ i (cons x xs))))])]))))
(refuse termination "may not terminate"
  (rec f (-> Lazy Nat) (\ l (elim l Lazy [k ((: (\ y z (elim z List [0] [x xs (f x)])) (-> (List Lazy) (List Lazy) Nat)) (k 0) (cons l nil))]))))
; A match holds only in its branch.
(refuse termination "may not terminate"
  (rec f (-> (Pair Nat Nat) Nat) (\ p (add (elim (. p pair 0) Nat [0] [k 0]) (f (pair 0 (. p pair 1)))))))
; A branch that has learnt a cycle is never taken, and the search in it ends.
(axiom cycle (-> [a b Lazy] (= Lazy a b)))
(refuse termination "may not terminate"
  (rec f (-> Lazy Nat) (\ l (elim l Lazy [k (elim (k 0) List [0] [x xs (elim (cycle x l) = [(f (id Lazy l))])])]))))
; Only a path is followed into its pattern.
(refuse termination "may not terminate"
  (rec f (-> (List Nat) Nat) (\ l (elim (know l (cons 0 (tail 0))) = [(elim (tail 0) List [0] [x xs (f xs)])]))))
