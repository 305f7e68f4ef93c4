package pretty

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"

	"delc/internal/core"
	"delc/internal/syntax"
)

// literalCall writes the call that a literal elaborates to as that literal.
func (p *Printer) literalCall(name string, args []argument, prec int) bool {
	if name == "neg" {
		return p.negation(visible(args), prec)
	}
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
		p.write(decimal(digits, places))
	default:
		return false
	}
	p.Omitted = true
	return true
}

// isReader reports whether f is a function that reads numerals.
func isReader(f core.Value) bool {
	g, ok := f.(*core.Global)
	return ok && (g.Name == "from_nat" || g.Name == "from_neg")
}

// numeric reports whether v is written with numerals and operators alone, and so would be read as a Nat.
func (p *Printer) numeric(v core.Value, depth int) bool {
	v = p.view(v)
	if con, ok := v.(*core.ConVal); ok {
		start := len(p.out)
		defer func() { p.out = p.out[:start] }()
		return p.literal(con, loosest) && !bytes.ContainsAny(p.out[start:], `".`)
	}
	head, args := core.Spine(v)
	g, ok := head.(*core.Global)
	return isReader(head) || ok && depth > 0 && syntax.IsOperator(g.Name) && len(args) >= 2 &&
		p.numeric(args[len(args)-2], depth-1) && p.numeric(args[len(args)-1], depth-1)
}

// numericDepth is how deep in operators numeric looks.
const numericDepth = 4

// negation writes neg of a decimal literal with a minus sign.
func (p *Printer) negation(args []argument, prec int) bool {
	if len(args) != 1 {
		return false
	}
	head, _ := core.Spine(p.view(args[0].value))
	if g, ok := head.(*core.Global); !ok || g.Name != "from_ratio" {
		return false
	}
	p.bracket(application-1, prec, func() { p.write("-"); p.value(args[0].value, atom) })
	return true
}

// manyZeros is how many zeros a decimal spells out before it takes an exponent.
const manyZeros = 5

// decimal returns a literal that is read as exactly the ratio of digits to 10^places.
func decimal(digits string, places int) string {
	if places == 0 { // with a point, the ratio would change
		short := digits[:1] + strings.TrimRight(digits[1:], "0")
		if len(short) == 1 || len(short) == len(digits) {
			return short + "e" + strconv.Itoa(len(digits)-len(short))
		}
		return short[:1] + "." + short[1:] + "e" + strconv.Itoa(len(digits)-1)
	}
	if places-len(digits) > manyZeros {
		return strings.TrimSuffix(digits[:1]+"."+digits[1:], ".") + "e" + strconv.Itoa(len(digits)-1-places)
	}
	digits = strings.Repeat("0", max(0, places+1-len(digits))) + digits
	return digits[:len(digits)-places] + "." + digits[len(digits)-places:]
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
