package pretty

import (
	"math"
	"strconv"
	"strings"

	"delc/internal/core"
)

// IsLiteral reports whether v is printed as a literal.
func (p *Printer) IsLiteral(v *core.ConVal) bool { return p.literal(v, loosest) }

// literal writes a value of one of the standard library's element types as a literal, if one can be read here.
// A float's infinities and NaN are constructors, and print as any other.
func (p *Printer) literal(v *core.ConVal, prec int) bool {
	data := v.Con.Data
	if name, std := strings.CutPrefix(data.Module.Name, "Std."); !std || name != data.Name || p.Qualified {
		return false
	}
	if data.Name == "String" {
		ok := len(v.Fields) == 1 && p.names.Declared("from_chars") && p.text(v.Fields[0])
		p.Omitted = p.Omitted || ok
		return ok
	}
	text, reader := "", "from_nat"
	switch data.Name {
	case "Fin":
		text = p.fin(v)
	case "Int":
		text = p.integer(v)
	case "I32":
		if bits, ok := p.bits(v); ok {
			text = strconv.Itoa(int(int32(bits)))
		}
	case "I64":
		if bits, ok := p.bits(v); ok {
			text = strconv.FormatInt(int64(bits), 10)
		}
	case "F32":
		if bits, ok := p.bits(v); ok {
			text, reader = shortest(float64(math.Float32frombits(uint32(bits))), 32), "from_ratio"
		}
	case "F64":
		if bits, ok := p.bits(v); ok {
			text, reader = shortest(math.Float64frombits(bits), 64), "from_ratio"
		}
	}
	if text == "" || !p.names.Declared(reader) {
		return false
	}
	p.Omitted = true // the reader in scope may be another type's
	p.signed(text, prec)
	return true
}

// fin returns the numeral for a chain of fsuc that ends in fzero, or "".
func (p *Printer) fin(v *core.ConVal) string {
	n := 0
	for ; len(v.Fields) > 0 && v.Con.Name == "fsuc"; n++ {
		p.m.Tick()
		next, ok := p.view(v.Fields[len(v.Fields)-1]).(*core.ConVal)
		if !ok {
			return ""
		}
		v = next
	}
	return strconv.Itoa(n)
}

// integer returns the literal for pos or neg_suc of a numeral that is short enough to show, or "".
func (p *Printer) integer(v *core.ConVal) string {
	n, ok := p.firstNatural(v)
	switch {
	case !ok || p.Limit > 0 && n.Big().BitLen() > 8*p.Limit:
		return ""
	case v.Con.Name == "pos":
		return n.String()
	}
	return "-" + n.Add(core.Small(1)).String()
}

// bits returns the bit pattern that a machine number holds.
func (p *Printer) bits(v *core.ConVal) (uint64, bool) {
	n, ok := p.firstNatural(v)
	return n.Big().Uint64(), ok && n.Big().IsUint64()
}

func (p *Printer) firstNatural(v *core.ConVal) (core.Natural, bool) {
	if len(v.Fields) == 0 {
		return core.Natural{}, false
	}
	return p.natural(v.Fields[0])
}

// shortest returns the fewest digits that round to the float x of this size, with a decimal point,
// or "" if x is not finite.
func shortest(x float64, size int) string {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, size), "e")
	exponent, err := strconv.Atoi(power)
	switch {
	case err != nil:
		return ""
	case exponent < -4 || exponent >= 16:
		power = "e" + strconv.Itoa(exponent)
	default:
		mantissa, power = strconv.FormatFloat(x, 'f', -1, size), ""
	}
	if !strings.Contains(mantissa, ".") {
		mantissa += ".0"
	}
	return mantissa + power
}
