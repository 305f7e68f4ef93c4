package cache

import (
	"crypto/sha256"
	"encoding/binary"
	"hash/crc32"
	"maps"
	"slices"
	"sync"

	"delc/modules/internal/codec"
)

// Key is a hash of all that the check of a module depends on.
type Key [sha256.Size]byte

// A small pack keeps a few versions of each module, so that an undone edit or a change of
// branch costs nothing. A large one would take too long to rewrite.
const (
	versions  = 3
	smallPack = 4 << 20
)

const (
	writeSize = 64 << 10 // how many bytes are gathered for one write
	largePart = 24 << 10 // the size from which a part is written from where it lies
)

// Pack holds the checked modules of one package. It is one file, because a file for each
// module would cost more than checking it. Its methods may be called concurrently.
type Pack struct {
	mu      sync.Mutex
	modules map[string][]entry // most recently used first
	dirty   bool
	stored  bool // it has a file
}

type entry struct {
	key   Key
	parts [][]byte
}

// Get returns what Put stored for the module under key, or nil.
func (p *Pack) Get(module string, key Key) [][]byte {
	p.mu.Lock()
	defer p.mu.Unlock()
	list := p.modules[module]
	for i, e := range list {
		if e.key == key {
			copy(list[1:], list[:i])
			list[0] = e
			return e.parts
		}
	}
	return nil
}

// Put stores the parts, which must not change afterwards.
func (p *Pack) Put(module string, key Key, parts [][]byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.modules == nil {
		p.modules = map[string][]entry{}
	}
	list := slices.DeleteFunc(p.modules[module], func(e entry) bool { return e.key == key })
	p.modules[module] = slices.Insert(list[:min(len(list), versions-1)], 0, entry{key, parts})
	p.dirty = true
}

// encode passes the file to write in pieces: the header, the entries, and a checksum.
func (p *Pack) encode(header []byte, keep func(module string) bool, write func([]byte)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.dirty = false
	var sum uint32
	w := codec.Writer{Buf: slices.Clone(header)}
	pass := func(piece []byte) {
		sum = crc32.Update(sum, crc32.IEEETable, piece)
		write(piece)
	}
	flush := func() {
		pass(w.Buf)
		w.Buf = w.Buf[:0]
	}
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(p.modules)), func(name string) bool { return !keep(name) })
	size := 0
	for age := range versions {
		for _, name := range names {
			if age >= len(p.modules[name]) || age > 0 && size > smallPack {
				continue
			}
			e := p.modules[name][age]
			w.Text(name)
			w.Bytes(e.key[:])
			w.Int(len(e.parts))
			for _, part := range e.parts {
				if size += len(part); len(part) < largePart {
					w.Bytes(part)
					continue
				}
				w.Int(len(part))
				flush()
				pass(part)
			}
			if len(w.Buf) > writeSize {
				flush()
			}
		}
	}
	write(binary.LittleEndian.AppendUint32(w.Buf, crc32.Update(sum, crc32.IEEETable, w.Buf)))
}

// decodePack returns an empty pack unless data is whole and starts with header.
func decodePack(header, data []byte) *Pack {
	end := len(data) - crc32.Size
	if end < len(header) || !slices.Equal(data[:len(header)], header) ||
		crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return &Pack{}
	}
	p := &Pack{modules: map[string][]entry{}, stored: true}
	r := codec.NewSharedReader(data[len(header):end])
	for len(r.Rest()) > 0 {
		var e entry
		name := r.Text()
		copy(e.key[:], r.Bytes())
		e.parts = make([][]byte, r.Count())
		for i := range e.parts {
			e.parts[i] = r.Bytes()
		}
		p.modules[name] = append(p.modules[name], e)
	}
	if r.Err() != nil {
		return &Pack{}
	}
	return p
}
