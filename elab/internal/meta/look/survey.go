package look

import (
	"delc/internal/core"
	"delc/kernel"
)

// Survey adds the site of each Elim and Fix in g to sites. A failure leaves some missing.
func (e *Viewer) Survey(g *core.Global, sites map[core.Term]kernel.Site) {
	m := e.M
	defer m.Enter(m.Scope())
	m.Enter(nil)
	whole, rest := g.Type, g.Type
	if g.Body != nil {
		whole = &core.Let{Type: g.Type, Value: g.Body, Body: core.Nat}
	}
	_ = kernel.SurveyType(m, whole, nil, sites)
	var params *core.Env
	for range g.Params {
		pi := rest.(*core.Pi)
		params, _ = params.Bind(pi.Name, m.Eval(pi.Dom, params), nil)
		rest = pi.Cod
	}
	for _, con := range g.Cons {
		_ = kernel.SurveyType(m, con.Type, params, sites)
	}
}
