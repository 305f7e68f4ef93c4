package pretty

import (
	"strings"
	"unicode/utf8"

	"delc/internal/core"
	"delc/internal/syntax"
)

// literalCall writes the call that a literal elaborates to as that literal.
func (p *Printer) literalCall(name string, args []argument, prec int) bool {
	if !strings.HasPrefix(name, "from_") {
		return false
	}
	args = visible(args)
	var numerals []core.Natural
	for _, a := range args {
		if n, ok := p.view(a.value).(*core.NumVal); ok && n.Base == nil {
			numerals = append(numerals, n.N)
		}
	}
	switch {
	case name == "from_chars" && len(args) == 1:
		return p.text(args[0].value)
	case len(numerals) != len(args):
		return false
	case name == "from_nat" && len(args) == 1:
		p.numeral(numerals[0])
	case name == "from_neg" && len(args) == 1:
		p.signed("-"+numerals[0].String(), prec)
	case name == "from_ratio" && len(args) == 2:
		digits, den := numerals[0].String(), numerals[1].String()
		places := len(den) - 1
		if den != "1"+strings.Repeat("0", places) {
			return false
		}
		digits = strings.Repeat("0", max(0, places+1-len(digits))) + digits
		if places == 0 {
			p.write(digits, "e0")
		} else {
			p.write(digits[:len(digits)-places], ".", digits[len(digits)-places:])
		}
	default:
		return false
	}
	p.Omitted = true
	return true
}

// signed writes a literal, in brackets if it is negative and an argument.
func (p *Printer) signed(literal string, prec int) {
	own := atom
	if strings.HasPrefix(literal, "-") {
		own = application - 1
	}
	p.bracket(own, prec, func() { p.write(literal) })
}

// text writes a list of code points as a string literal, if it is one.
func (p *Printer) text(chars core.Value) bool {
	elems, ok := p.elements(chars)
	runes := make([]rune, len(elems))
	for i, elem := range elems {
		n, known := p.natural(elem)
		code, small := n.Uint64()
		ok = ok && known && small && code <= utf8.MaxRune && utf8.ValidRune(rune(code))
		runes[i] = rune(code)
	}
	if ok {
		p.write(syntax.Quote(string(runes)))
	}
	return ok
}

// natural returns v if, as it is shown, it is a numeral.
func (p *Printer) natural(v core.Value) (n core.Natural, ok bool) {
	for v != nil {
		p.m.Tick()
		num, ok := p.view(v).(*core.NumVal)
		if !ok {
			return n, false
		}
		n, v = n.Add(num.N), num.Base
	}
	return n, true
}

// literal writes a value of one of the standard library's element types as a literal.
func (p *Printer) literal(v *core.ConVal, _ int) bool {
	data := v.Con.Data
	if data.Module.Name != "Std.Fin" || data.Name != "Fin" || !p.names.Declared("from_nat") {
		return false
	}
	var n uint64
	for ; v.Con.Name == "fsuc"; n++ {
		next, ok := p.view(v.Fields[len(v.Fields)-1]).(*core.ConVal)
		if !ok {
			return false
		}
		v = next
	}
	p.numeral(core.Small(n))
	return true
}
