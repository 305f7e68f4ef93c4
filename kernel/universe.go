package kernel

import "delc/internal/core"

// checkLevel implements the rules of levels: a numeral, a variable, lsuc or lmax, and nothing else.
func (c *checker) checkLevel(t core.Term, env *core.Env) {
	switch t := t.(type) {
	case *core.Num:
		if t.Base != nil {
			c.check(t.Base, core.LevelType, env, false)
		}
	case *core.LevelMax:
		c.check(t.A, core.LevelType, env, false)
		c.check(t.B, core.LevelType, env, false)
	case core.Index:
		c.require(c.m.Open(c.variable(t, env).Type) == core.Value(core.LevelType), Mismatch, "a level is expected")
	default:
		c.fail(Universe, "a level is expected")
	}
}

// levelOf checks that t is a type in some Set, and returns its level.
func (c *checker) levelOf(t core.Term, env *core.Env) core.Value {
	level := c.sortOf(t, env)
	c.require(level != nil, Universe, "a function type that binds a level belongs to no Set")
	return level
}

// sortOf checks that t is a type. It returns its level, or nil if it belongs to no Set.
//
//	Γ ⊢ l ⇐ Level               Γ ⊢ A ⇒ Set k    Γ, x : A ⊢ B ⇒ Set l
//	-------------------------   --------------------------------------
//	Γ ⊢ Set l ⇒ Set (lsuc l)     Γ ⊢ (x : A) -> B ⇒ Set (lmax k l)
func (c *checker) sortOf(t core.Term, env *core.Env) core.Value {
	m := c.m
	var level core.Value = core.Numeral(core.Natural{})
	inSet := true
	for pi, ok := t.(*core.Pi); ok; pi, ok = t.(*core.Pi) {
		m.Tick()
		if pi.Dom == core.Term(core.LevelType) {
			inSet = false
		} else {
			level = core.Max(level, c.levelOf(pi.Dom, env))
		}
		env, _ = m.Bind(env, pi.Name, m.Lazy(pi.Dom, env), nil)
		t = pi.Cod
	}
	if sort, ok := t.(*core.Sort); ok {
		c.check(sort.Level, core.LevelType, env, false)
		level = core.Max(level, core.Successors(core.Small(1), m.Eval(sort.Level, env)))
	} else {
		sort, ok := m.Force(c.infer(t, env)).(*core.SortVal)
		c.require(ok, Mismatch, "a type is expected")
		level = core.Max(level, sort.Level)
	}
	if !inSet {
		return nil
	}
	return level
}
