package syntax

import (
	"encoding/hex"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"delc/internal/diag"
)

const maxNumeralBits = 1 << 26

func (p *parser) number() *Number {
	t := p.tok
	n := p.numbers.new()
	n.Loc = t.loc()
	digits, base := strings.ReplaceAll(p.source(t), "_", ""), 10
	if hasHexPrefix(digits) {
		digits, base = digits[2:], 16
	}
	digits = strings.TrimLeft(digits, "0")
	var err error
	if digits != "" {
		n.Small, err = strconv.ParseUint(digits[:min(len(digits), 20)], base, 63)
	}
	if err != nil {
		n.Small = 0
		if base == 16 {
			n.Big = p.hexValue(digits)
		} else {
			n.Big = p.decimalValue(digits, 0)
		}
	}
	p.next()
	return n
}

func (p *parser) numeralTooLarge() {
	p.failWith(diag.Limit, p.tok.span(), "this number needs more than 2^26 bits", nil)
}

func (p *parser) hexValue(digits string) *big.Int {
	if len(digits) > maxNumeralBits/4 {
		p.numeralTooLarge()
	}
	raw, _ := hex.DecodeString("0"[:len(digits)%2] + digits) // the lexer has checked the digits
	return new(big.Int).SetBytes(raw)
}

// decimalValue returns digits × 10^zeros. Its size is judged before any costly work.
func (p *parser) decimalValue(digits string, zeros int) *big.Int {
	if digits = strings.TrimLeft(digits, "0"); digits == "" {
		return new(big.Int)
	}
	head := min(len(digits), 15)
	leading, _ := strconv.ParseFloat(digits[:head], 64)
	if math.Log2(leading)+float64(len(digits)-head+zeros)*math.Log2(10) > maxNumeralBits+1e-6 {
		p.numeralTooLarge()
	}
	n := fromDigits(digits, map[int]*big.Int{})
	if zeros > 0 {
		n.Lsh(n.Mul(n, powerOfFive(zeros)), uint(zeros))
	}
	if n.BitLen() > maxNumeralBits {
		p.numeralTooLarge()
	}
	return n
}

func powerOfFive(n int) *big.Int { return new(big.Int).Exp(big.NewInt(5), big.NewInt(int64(n)), nil) }

// fromDigits converts by halves, because big.Int's own conversion is quadratic.
func fromDigits(digits string, fives map[int]*big.Int) *big.Int {
	if len(digits) <= 2000 {
		n, _ := new(big.Int).SetString(digits, 10)
		return n
	}
	low := len(digits) / 2
	if fives[low] == nil {
		fives[low] = powerOfFive(low)
	}
	n := fromDigits(digits[:len(digits)-low], fives)
	n.Lsh(n.Mul(n, fives[low]), uint(low))
	return n.Add(n, fromDigits(digits[len(digits)-low:], fives))
}

func (p *parser) decimal() Expr {
	mantissa, exponent := strings.ReplaceAll(p.source(p.tok), "_", ""), int64(0)
	if e := strings.IndexAny(mantissa, "eE"); e >= 0 {
		exponent, _ = strconv.ParseInt(mantissa[e+1:], 10, 30) // out of range, it saturates, and is still too large
		mantissa = mantissa[:e]
	}
	whole, fraction, _ := strings.Cut(mantissa, ".")
	shift := int(exponent) - len(fraction)
	d := &Decimal{Loc: p.tok.loc(), Den: p.decimalValue("1", max(-shift, 0))}
	d.Num = p.decimalValue(whole+fraction, max(shift, 0))
	p.next()
	return d
}

func (p *parser) stringLiteral() Expr {
	var value strings.Builder
	for i, end := p.tok.start+1, p.tok.end-1; i < end; {
		rest := p.text[i:end]
		r, size := utf8.DecodeRuneInString(rest)
		if r == '\\' {
			var ok bool
			if r, size, ok = escape(rest); !ok {
				p.fail(diag.Span{Start: i, End: i + int32(size)}, "this is not an escape",
					hint(`the escapes are \n \r \t \0 \a \b \f \v \\ \" \' and code points, as in \xE9, \u00E9 or \u{1F600}`))
			}
		} else if r == utf8.RuneError && size == 1 || isInvisible(r) {
			d := badCharacter(p.text, i)
			if r != utf8.RuneError {
				d.Notes = hint(fmt.Sprintf(`remove it, or write \u{%X}`, r))
				d.Fixes = []diag.Fix{diag.Replace("Remove it", d.Span, ""), diag.Rewording(d.Span, fmt.Sprintf(`\u{%X}`, r))}
			}
			panic(failure{d})
		}
		value.WriteRune(r)
		i += int32(size)
	}
	s := &String{p.tok.loc(), value.String()}
	p.next()
	return s
}

// escape reads the escape that s starts with.
func escape(s string) (r rune, size int, ok bool) {
	if i := strings.IndexByte(`nrt0abfv\"'`, s[1]); i >= 0 {
		return rune("\n\r\t\x00\a\b\f\v\\\"'"[i]), 2, true
	}
	var digits string
	switch width := 2 << (strings.IndexByte("xuU", s[1]) + 1) / 2; {
	case strings.HasPrefix(s, `\u{`) && strings.Contains(s, "}"):
		size = strings.IndexByte(s, '}') + 1
		digits = s[3 : size-1]
	case width > 1 && len(s) >= 2+width:
		size, digits = 2+width, s[2:2+width]
	}
	n, err := strconv.ParseUint(digits, 16, 31)
	if err != nil || !utf8.ValidRune(rune(n)) {
		_, size = utf8.DecodeRuneInString(s[1:])
		return 0, 1 + size, false
	}
	return rune(n), size, true
}

// Quote returns a string literal whose value is s.
func Quote(s string) string {
	var b strings.Builder
	b.WriteByte('"')
	for _, r := range s {
		if i := strings.IndexRune("\n\r\t\\\"", r); i >= 0 {
			b.WriteByte('\\')
			b.WriteByte(`nrt\"`[i])
		} else if isInvisible(r) || !unicode.IsPrint(r) {
			fmt.Fprintf(&b, `\u{%X}`, r)
		} else {
			b.WriteRune(r)
		}
	}
	b.WriteByte('"')
	return b.String()
}
