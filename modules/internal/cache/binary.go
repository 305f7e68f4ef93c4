package cache

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"io"
	"os"
	"runtime"
)

// binaryID identifies the running executable, or is "" if that cannot be read. The Go linker
// leaves a hash of the file near its start, which is far cheaper than hashing it again.
func binaryID() string {
	path := "/proc/self/exe" // still the running file after an upgrade has replaced it
	if runtime.GOOS != "linux" {
		path, _ = os.Executable()
	}
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = f.Close() }()
	for _, size := range []int{4 << 10, 32 << 10} {
		head := make([]byte, size)
		n, _ := f.ReadAt(head, 0)
		if id := buildID(head[:n]); id != "" {
			return id
		}
	}
	hash := sha256.New()
	if _, err := io.Copy(hash, f); err != nil {
		return ""
	}
	return string(hash.Sum(nil))
}

// buildID finds the ID in an ELF note or, for other formats, at the start of the code.
// One that was set by hand, without the go command's four hashes, identifies nothing.
func buildID(head []byte) string {
	var id []byte
	if i := bytes.Index(head, []byte("\x04\x00\x00\x00Go\x00\x00")); i >= 4 {
		if size := binary.LittleEndian.Uint32(head[i-4:]); uint64(size) <= uint64(len(head)-i-8) {
			id = head[i+8:][:size]
		}
	} else if _, rest, ok := bytes.Cut(head, []byte("\xff Go build ID: \"")); ok {
		if quoted, _, closed := bytes.Cut(rest, []byte(`"`)); closed {
			id = quoted
		}
	}
	if bytes.Count(id, []byte("/")) != 3 {
		return ""
	}
	return string(id)
}
