Inductive Expr : Type :=  const : Pos -> Expr | load : nat -> Expr | plus : Expr -> Expr -> Expr .
Inductive Stmt : Type :=  store : nat -> Expr -> Stmt | seq : Stmt -> Stmt -> Stmt | while : Expr -> Expr -> Stmt -> Stmt .
Inductive State : Type :=  state : List Stmt -> List Pos -> State .
Fixpoint get (m : List Pos) (n : nat) : Pos := match m, n with nil, _ => one | cons v _, 0 => v | cons _ r, S k => get r k end.
Fixpoint set (m : List Pos) (n : nat) (v : Pos) : List Pos :=
  match m, n with nil, _ => nil | cons _ r, 0 => cons v r | cons w r, S k => cons w (set r k v) end.
Fixpoint value (m : List Pos) (e : Expr) : Pos :=
  match e with const p => p | load n => get m n | plus a b => add (value m a) (value m b) end.
Definition step (st : State) : State := match st with state todo m => match todo with nil => st | cons c rest => match c with
  store n e => state rest (set m n (value m e)) | seq a b => state (cons a (cons b rest)) m |
  while a b body => if below (value m a) (value m b) then state (cons body todo) m else state rest m end end end.
Definition program : Stmt := while (load 0) (const (o (o (o (o (o (i (o (i (o (i (i (o (o (o (o (i one)))))))))))))))))
  (seq (store 0 (plus (load 0) (const one))) (store 1 (plus (load 1) (load 0)))).
Definition main : Pos := match repeat (o (o (o (o (o (o (o (i (o (i (o (i (i (o (o (o (o (i one)))))))))))))))))) step (state (cons program nil) (cons one (cons one nil))) with state _ m => get m 1 end.
Definition expected : Pos := (o (o (o (o (i (o (i (o (i (o (i (o (i (i (o (i (o (i (i (o (o (o (o (o (o (i (o (i (o (i (o (o one)))))))))))))))))))))))))))))))).
Theorem computed : main = expected. Proof. vm_compute. reflexivity. Qed.
