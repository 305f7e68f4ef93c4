package lsp

import "testing"

func TestFillTriesSolversFirst(t *testing.T) {
	const text = "import Std\nlet f (n : Nat) (p : 2 < n) : Fin n := from_lt 1 ?\ntheorem t (a b : Nat) : a + b = b + a := ?sum"
	_, titles := start(t, "A.del", text).actions("A.del", "?sum", "Fill")
	same(t, titles[:2], []string{"Fill with by ring", "Fill with add_comm a b"})
	_, titles = start(t, "A.del", text).actions("A.del", "1 ‸?", "Fill")
	same(t, titles[0], "Fill with by arith")
}

func TestHoverListsWhatASolverUsed(t *testing.T) {
	c := start(t, "A.del", `import Std
theorem t (n : Nat) (xs : List Nat) (p : n <= length xs) (q : 0 < sum xs) : n <= length (xs ++ xs) :=
  by arith [length_append xs xs]`)
	same(t, c.hover("A.del", "by ‸arith"), "```del\nby arith\nlemmas: none\nhypotheses: length_append xs xs, p\n```")
}
