// Package codec turns core declarations into bytes and back. Interfaces, cached modules and
// exported files all use it; they differ only in how they refer to a global.
package codec

import (
	"encoding/binary"
	"fmt"
	"math"
	"unsafe"
)

// Writer appends values to Buf.
type Writer struct{ Buf []byte }

// Int writes a number that is not negative, in LEB128.
func (w *Writer) Int(n int) {
	if uint(n) < 0x80 {
		w.Buf = append(w.Buf, byte(n))
		return
	}
	w.Buf = binary.AppendUvarint(w.Buf, uint64(n))
}

// Bool writes 0 or 1.
func (w *Writer) Bool(b bool) {
	var n byte
	if b {
		n = 1
	}
	w.Buf = append(w.Buf, n)
}

// Text writes a length and that many bytes.
func (w *Writer) Text(s string) {
	w.Int(len(s))
	w.Buf = append(w.Buf, s...)
}

// Texts writes a count and that many texts.
func (w *Writer) Texts(list []string) {
	w.Int(len(list))
	for _, s := range list {
		w.Text(s)
	}
}

// Bytes writes as Text does.
func (w *Writer) Bytes(b []byte) {
	w.Int(len(b))
	w.Buf = append(w.Buf, b...)
}

// Reader reads what a Writer wrote. After its first error it yields zero values, so a
// caller may read on and ask Err once.
type Reader struct {
	data []byte
	pos  int
	// credit is how many more elements the counts may announce. Each takes a byte at least,
	// so nested counts cannot make a small input allocate much.
	credit int
	err    error
	shared bool
}

// NewReader returns a Reader of data.
func NewReader(data []byte) *Reader { return &Reader{data: data, credit: len(data)} }

// NewSharedReader returns a Reader whose texts are not copies. data must never change.
func NewSharedReader(data []byte) *Reader {
	return &Reader{data: data, credit: len(data), shared: true}
}

// Err returns the first error.
func (r *Reader) Err() error { return r.err }

// Fail records an error at the current place, unless there is one already.
func (r *Reader) Fail(what string) {
	if r.err == nil {
		r.err = fmt.Errorf("%s at byte %d", what, r.pos)
	}
	r.pos, r.credit = len(r.data), 0
}

// Rest returns what has not been read.
func (r *Reader) Rest() []byte { return r.data[r.pos:] }

// Int reads a number below 2^31.
func (r *Reader) Int() int {
	if r.pos < len(r.data) && r.data[r.pos] < 0x80 {
		r.pos++
		return int(r.data[r.pos-1])
	}
	n, size := binary.Uvarint(r.Rest())
	if size <= 0 || n > math.MaxInt32 {
		r.Fail("a number is cut off or too large")
		return 0
	}
	r.pos += size
	return int(n)
}

// Below reads a number, and reports whether it is less than limit, as it must be.
func (r *Reader) Below(limit int) (int, bool) {
	n := r.Int()
	if n >= limit {
		r.Fail("a reference leads nowhere")
	}
	if r.err != nil {
		return 0, false
	}
	return n, true
}

// Count reads the length of a list.
func (r *Reader) Count() int {
	n := r.Int()
	if n > r.credit {
		r.Fail("a list is longer than the data")
		return 0
	}
	r.credit -= n
	return n
}

// Bool reads 0 or 1.
func (r *Reader) Bool() bool {
	n := r.Int()
	if n > 1 {
		r.Fail("a flag is neither 0 nor 1")
	}
	return n == 1
}

// Bytes reads a length, and returns that many bytes of the input without copying them.
func (r *Reader) Bytes() []byte {
	n := r.Int()
	if n > len(r.data)-r.pos {
		r.Fail("a text is cut off")
		return nil
	}
	r.pos += n
	return r.data[r.pos-n : r.pos : r.pos]
}

// Text reads a text.
func (r *Reader) Text() string {
	b := r.Bytes()
	if r.shared && len(b) > 0 {
		return unsafe.String(&b[0], len(b))
	}
	return string(b)
}

// Texts reads a list of texts.
func (r *Reader) Texts() []string {
	n := r.Count()
	if n == 0 {
		return nil
	}
	list := make([]string, n)
	for i := range list {
		list[i] = r.Text()
	}
	return list
}
