Inductive N : Type :=  z : N | s : N -> N .
Fixpoint plus (a b : N) : N := match a with z => b | s k => s (plus k b) end.
Fixpoint differ (a b : N) : Bool := match a, b with z, z => false | s x, s y => differ x y | _, _ => true end.
Fixpoint safe (c d : N) (qs : List N) : Bool := match qs with nil => true |
  cons q r => if differ c q then if differ c (plus d q) then if differ q (plus d c) then safe c (s d) r
    else false else false else false end.
Fixpoint try_all (c : N) (go : N -> Pos -> Pos) (count : Pos) : Pos := match c with z => count | s k => try_all k go (go k count) end.
Fixpoint place (size rows : N) (qs : List N) (count : Pos) : Pos := match rows with z => next count |
  s k => try_all size (fun c found => if safe c (s z) qs then place size k (cons c qs) found else found) count end.
Definition size : N := s (s (s (s (s (s (s (s (s (s (z)))))))))).
Definition main : Pos := place size size nil one.
Definition expected : Pos := (i (o (i (o (i (o (i (i (o one))))))))).
Theorem computed : main = expected. Proof. vm_compute. reflexivity. Qed.
