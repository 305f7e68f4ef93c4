Inductive Tree : Type :=  leaf : Tree | node : Tree -> Pos -> Tree -> Tree .
Fixpoint build (n : nat) (p : Pos) : Tree := match n with 0 => leaf | S k => node (build k (o p)) p (build k (i p)) end.
Fixpoint fold {A : Type} (f : Pos -> A -> A) (t : Tree) (a : A) : A := match t with leaf => a | node l x r => fold f l (f x (fold f r a)) end.
Definition main : Pos := fold add (build 20 one) one.
Definition expected : Pos := (i (o (o (o (o (o (o (o (o (o (o (o (o (o (o (o (o (o (o (i (i (i (i (i (i (i (i (i (i (i (i (i (i (i (i (i (i (i one)))))))))))))))))))))))))))))))))))))).
Theorem computed : main = expected. Proof. vm_compute. reflexivity. Qed.
