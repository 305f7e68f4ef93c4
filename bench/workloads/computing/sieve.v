Inductive N : Type :=  z : N | s : N -> N .
Fixpoint strike (p k : N) (xs : List Bool) : List Bool := match xs with nil => nil |
  cons b r => match k with z => cons false (strike p p r) | s j => cons b (strike p j r) end end.
Fixpoint sift (fuel : List Bool) (p : N) (xs : List Bool) (count : Pos) : Pos := match fuel, xs with nil, _ => count | _, nil => count |
  cons _ f, cons b r => if b then sift f (s p) (strike p p r) (next count) else sift f (s p) r count end.
Definition all : List Bool := repeat (o (o (o (o (o (o (i (o (i (i (i (i one)))))))))))) (cons true) nil.
Definition main : Pos := sift all (s z) all one.
Definition expected : Pos := (o (o (o (o (i (i (i (i (i one))))))))).
Theorem computed : main = expected. Proof. vm_compute. reflexivity. Qed.
