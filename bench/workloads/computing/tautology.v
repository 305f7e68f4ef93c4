Inductive Form : Type :=  var : nat -> Form | iff : Form -> Form -> Form .
Fixpoint holds (e : nat -> Bool) (f : Form) : Bool := match f with var n => e n | iff a b => if holds e a then holds e b else not (holds e b) end.
Definition ext (b : Bool) (e : nat -> Bool) (n : nat) : Bool := match n with 0 => b | S k => e k end.
Fixpoint valid (n : nat) (e : nat -> Bool) (f : Form) : Bool := match n with 0 => holds e f | S k => both (valid k (ext true e) f) (valid k (ext false e) f) end.
Definition main : Bool := valid 17 (fun _ => false) (iff (iff (var 16) (iff (var 15) (iff (var 14) (iff (var 13) (iff (var 12) (iff (var 11) (iff (var 10) (iff (var 9) (iff (var 8) (iff (var 7) (iff (var 6) (iff (var 5) (iff (var 4) (iff (var 3) (iff (var 2) (iff (var 1) (var 0))))))))))))))))) (iff (var 0) (iff (var 1) (iff (var 2) (iff (var 3) (iff (var 4) (iff (var 5) (iff (var 6) (iff (var 7) (iff (var 8) (iff (var 9) (iff (var 10) (iff (var 11) (iff (var 12) (iff (var 13) (iff (var 14) (iff (var 15) (var 16)))))))))))))))))).
Definition expected : Bool := true.
Theorem computed : main = expected. Proof. vm_compute. reflexivity. Qed.
