Inductive Colour : Type :=  red : Colour | black : Colour .
Inductive Tree : Type :=  leaf : Tree | node : Colour -> Tree -> Pos -> Tree -> Tree .
Definition balance (c : Colour) (l : Tree) (k : Pos) (r : Tree) : Tree := match c, l, r with
  black, node red (node red a x b) y d, _ => node red (node black a x b) y (node black d k r) |
  black, node red a x (node red b y d), _ => node red (node black a x b) y (node black d k r) |
  black, _, node red (node red a x b) y d => node red (node black l k a) x (node black b y d) |
  black, _, node red a x (node red b y d) => node red (node black l k a) x (node black b y d) |
  _, _, _ => node c l k r end.
Fixpoint put (x : Pos) (t : Tree) : Tree := match t with leaf => node red leaf x leaf |
  node c l k r => match order same x k with less => balance c (put x l) k r | same => t | more => balance c l k (put x r) end end.
Definition insert (x : Pos) (t : Tree) : Tree := match put x t with leaf => leaf | node _ l k r => node black l k r end.
Fixpoint size (t : Tree) (n : Pos) : Pos := match t with leaf => n | node _ l _ r => size l (next (size r n)) end.
Fixpoint mirror (p acc : Pos) : Pos := match p with one => acc | o q => mirror q (o acc) | i q => mirror q (i acc) end.
Inductive State : Type :=  state : Pos -> Tree -> State .
Definition step (st : State) : State := match st with state k t => state (next k) (insert (mirror k one) t) end.
Definition main : Pos := match repeat (o (o (o (o (o (i (o (i (o (i (i (o (o (o (o (i one)))))))))))))))) step (state one leaf) with state _ t => size t one end.
Definition expected : Pos := (i (o (o (o (o (i (o (i (o (i (i (o (o (o (o (i one)))))))))))))))).
Theorem computed : main = expected. Proof. vm_compute. reflexivity. Qed.
