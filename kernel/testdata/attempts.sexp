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
