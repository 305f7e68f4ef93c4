package core

import (
	"cmp"
	"math/big"
)

// MaxNumeralBits bounds the size of a numeral.
const MaxNumeralBits = 1 << 26

// Natural is an immutable natural number. The zero value is 0.
type Natural struct {
	small uint64   // the value, below 2^63, if big is nil
	big   *big.Int // the value, from 2^63 up
}

// Small returns n as a Natural.
func Small(n uint64) Natural {
	if n < 1<<63 {
		return Natural{small: n}
	}
	return Natural{big: toBig(n)}
}

// toBig is kept out of line, so that Small is not.
//
//go:noinline
func toBig(n uint64) *big.Int { return new(big.Int).SetUint64(n) }

// FromBig returns the magnitude of n as a Natural. The caller must not change n afterwards.
func FromBig(n *big.Int) Natural {
	if n.Sign() < 0 {
		n = new(big.Int).Neg(n)
	}
	if n.IsInt64() {
		return Natural{small: n.Uint64()}
	}
	return Natural{big: n}
}

// Big returns a as a big integer, which the caller must not change.
func (a Natural) Big() *big.Int {
	if a.big != nil {
		return a.big
	}
	return toBig(a.small)
}

// Uint64 returns a, and whether it is below 2^63.
func (a Natural) Uint64() (uint64, bool) { return a.small, a.big == nil }

// IsZero reports whether a is 0.
func (a Natural) IsZero() bool { return a.small == 0 && a.big == nil }

// Cmp returns -1, 0 or 1 as a is less than, equal to or greater than b.
func (a Natural) Cmp(b Natural) int {
	if a.big == nil && b.big == nil {
		return cmp.Compare(a.small, b.small)
	}
	return a.Big().Cmp(b.Big())
}

// Add returns a + b.
func (a Natural) Add(b Natural) Natural {
	if a.big == nil && b.big == nil {
		return Small(a.small + b.small)
	}
	return FromBig(new(big.Int).Add(a.Big(), b.Big()))
}

// Sub returns a - b, for b at most a.
func (a Natural) Sub(b Natural) Natural {
	if a.big == nil {
		return Natural{small: a.small - b.small}
	}
	return FromBig(new(big.Int).Sub(a.big, b.Big()))
}

// Min returns the smaller of a and b.
func (a Natural) Min(b Natural) Natural {
	if a.Cmp(b) <= 0 {
		return a
	}
	return b
}

// String returns a in decimal.
func (a Natural) String() string { return a.Big().String() }
