package instance

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/scope"
	"delc/internal/core"
)

// IsClass reports whether a datatype, which may be nil, is a class.
func (s *Searcher) IsClass(data *core.Global) bool { return s.index.is(data) }

// ClassOf returns the class that a type is, or is a function into. If there is none,
// blocker is the unknown whose solution may change that, or nil.
func (s *Searcher) ClassOf(typ core.Value) (class *core.Global, blocker *meta.Unknown) {
	for typ != nil {
		typ = s.state.Glimpse(typ)
		pi, ok := typ.(*core.PiVal)
		if !ok {
			if data, _ := meta.Datatype(typ); s.IsClass(data) {
				return data, nil
			}
			return nil, meta.Blocker(typ)
		}
		typ = s.m.Under(pi.Pi.Cod, pi.Env, core.Fresh(pi.Pi.Name))
	}
	return nil, nil
}

// classes knows which classes are superclasses of which. That does not depend on their parameters.
type classes struct {
	top     *scope.Scope
	m       *core.Machine // see machine
	supers  map[*core.Global][]super
	reached map[[2]*core.Global]bool
}

// super is a field that is itself a class.
type super struct {
	field int
	class *core.Global
}

func (c *classes) is(data *core.Global) bool {
	return data != nil && data.Record && c.top.Has(data, scope.Class)
}

// machine returns the machine for what is worked out once for a module. It is not the
// declaration's, so that no count of steps depends on which search came first.
func (c *classes) machine() *core.Machine {
	if c.m == nil {
		c.m = core.NewMachine(c.top.Fuel, c.top.Interrupt)
		c.supers, c.reached = map[*core.Global][]super{}, map[[2]*core.Global]bool{}
	}
	return c.m
}

// glimpse returns v computed on that machine, or nil if that is not quick.
func (c *classes) glimpse(v core.Value) (forced core.Value) {
	c.m.Within(meta.Glance, func() { forced = c.m.Force(v) })
	return forced
}

// supersOf returns the superclasses that a class declares, in order.
func (c *classes) supersOf(class *core.Global) []super {
	m := c.machine()
	found, known := c.supers[class]
	if known {
		return found
	}
	params := make([]core.Value, class.Params)
	for i := range params {
		params[i] = core.Fresh("")
	}
	var tele core.Telescope
	tele.Over(class.Cons[0].Type, nil, params)
	for i := range class.Cons[0].Fields {
		if data, _ := meta.Datatype(c.glimpse(tele.Domain(m))); c.is(data) {
			found = append(found, super{i, data})
		}
		tele.Push(core.Fresh(""))
	}
	c.supers[class] = found
	return found
}

// reaches reports whether target is from, or a superclass of it at any distance.
func (c *classes) reaches(from, target *core.Global) bool {
	if from == target {
		return true
	}
	key := [2]*core.Global{from, target}
	found, known := c.reached[key]
	if !known {
		supers := c.supersOf(from)
		c.reached[key] = false // classes of one mutual group may hold each other
		found = slices.ContainsFunc(supers, func(s super) bool { return c.reaches(s.class, target) })
		c.reached[key] = found
	}
	return found
}

// member is a value of a class, with the arguments of that class.
type member struct {
	value core.Value
	class *core.Global
	args  []core.Value
}

// field returns a superclass of x.
func (x member) field(m *core.Machine, i int) member {
	con := x.class.Cons[0]
	class, args := meta.Datatype(m.Force(m.FieldType(x.value, con, x.args, i)))
	return member{&core.Field{Of: x.value, Con: con, Field: i}, class, args}
}

// eachPath calls visit for the owner and its superclasses that are of the class target, the first
// declared first. It goes through each type once, so a diamond is seen by its first path alone.
// visit may not keep the path, which lists fields.
func (c *classes) eachPath(m *core.Machine, owner member, target *core.Global, visit func(path []int, found member)) {
	if owner.class == target {
		visit(nil, owner)
		return
	}
	seen := map[*core.Global][][]core.Value{}
	var walk func(x member, path []int)
	walk = func(x member, path []int) {
		if slices.ContainsFunc(seen[x.class], func(args []core.Value) bool { return sameArguments(m, args, x.args) }) {
			return
		}
		if seen[x.class] = append(seen[x.class], x.args); x.class == target {
			visit(path, x)
			return
		}
		for _, s := range c.supersOf(x.class) {
			if c.reaches(s.class, target) {
				walk(x.field(m, s.field), append(path, s.field))
			}
		}
	}
	walk(owner, nil)
}

func sameArguments(m *core.Machine, as, bs []core.Value) bool {
	m.Tick()
	return slices.EqualFunc(as, bs, m.Conv)
}
