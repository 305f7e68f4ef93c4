Set Warnings "-all".
Set Primitive Projections.
Unset Elimination Schemes.
Inductive Bool : Type :=  true : Bool | false : Bool .
Definition not (a : Bool) : Bool := if a then false else true.
Definition both (a b : Bool) : Bool := if a then b else false.
Definition either (a b : Bool) : Bool := if a then true else b.
Inductive List (A : Type) : Type :=  nil : List A | cons : A -> List A -> List A .
Arguments nil { _}.
Arguments cons { _}.
Inductive Pos : Type :=  one : Pos | o : Pos -> Pos | i : Pos -> Pos .
Inductive Order : Type :=  less : Order | same : Order | more : Order .
Fixpoint next (p : Pos) : Pos := match p with one => o one | o q => i q | i q => o (next q) end.
Fixpoint sum (c : Bool) (p q : Pos) : Pos := match p, q with
  one, _ => if c then next (next q) else next q |
  _, one => if c then next (next p) else next p |
  o a, o b => if c then i (sum false a b) else o (sum false a b) |
  i a, i b => if c then i (sum true a b) else o (sum true a b) |
  o a, i b => if c then o (sum true a b) else i (sum false a b) |
  i a, o b => if c then o (sum true a b) else i (sum false a b) end.
Definition add (p q : Pos) : Pos := sum false p q.
Fixpoint order (r : Order) (p q : Pos) : Order := match p, q with
  one, one => r | one, _ => less | _, one => more |
  o a, o b => order r a b | i a, i b => order r a b | o a, i b => order less a b | i a, o b => order more a b end.
Definition below (p q : Pos) : Bool := match order same p q with less => true | _ => false end.
Fixpoint repeat {A : Type} (p : Pos) (f : A -> A) (x : A) : A :=
  match p with one => f x | o q => repeat q f (repeat q f x) | i q => f (repeat q f (repeat q f x)) end.
