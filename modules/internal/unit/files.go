package unit

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"slices"

	"delc/internal/atomicfile"
	"delc/internal/core"
	"delc/modules/internal/codec"
)

// The endings of a unit's three files.
const (
	InterfaceFile = ".iface"
	FactsFile     = ".facts"
	TermsFile     = ".terms"
)

// Files keeps units in files. Each starts with a line that names its kind and the release of delc,
// and ends with a checksum. Facts and terms also hold the key of the check that made them, which
// an interface must not, since it would change with every proof.
type Files struct{ Release string }

// ErrOtherInput is the error of reading a unit that was made from something else than the key says.
var ErrOtherInput = errors.New("it was made from another source, other imports or with other fuel")

func (f Files) header(kind string) []byte { return []byte("delc " + f.Release + " " + kind + "\n") }

// Write writes u's files, whose names start with prefix.
func (f Files) Write(prefix string, key [sha256.Size]byte, u *Unit) error {
	write := func(kind string, parts ...[]byte) error {
		data := append(f.header(kind), slices.Concat(parts...)...)
		sum := sha256.Sum256(data)
		return atomicfile.Write(prefix+kind, append(data, sum[:]...))
	}
	if err := write(TermsFile, key[:], u.Hash[:], u.Terms); err != nil {
		return err
	}
	if err := write(FactsFile, key[:], u.Hash[:], u.Facts); err != nil {
		return err
	}
	return write(InterfaceFile, u.Interface)
}

func (f Files) read(path, kind string) ([]byte, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	header, end := f.header(kind), len(data)-sha256.Size
	if !bytes.HasPrefix(data, header) {
		return nil, fmt.Errorf("%s is not a %s file of delc %s", path, kind, f.Release)
	}
	if end < len(header) || sha256.Sum256(data[:end]) != [sha256.Size]byte(data[end:]) {
		return nil, fmt.Errorf("%s is damaged or cut off", path)
	}
	return data[len(header):end], nil
}

// ReadInterface returns a unit that has only its interface, and the module that it is of.
func (f Files) ReadInterface(path string) (*Unit, core.Module, error) {
	data, err := f.read(path, InterfaceFile)
	if err != nil {
		return nil, core.Module{}, err
	}
	module := readModule(codec.NewReader(bytes.TrimPrefix(data, []byte(interfaceMagic))))
	return &Unit{Interface: data, Hash: sha256.Sum256(data)}, module, nil
}

// Read returns what Write wrote under that key. It has its Terms only if proofs is set.
func (f Files) Read(prefix string, key [sha256.Size]byte, proofs bool) (*Unit, error) {
	u, _, err := f.ReadInterface(prefix + InterfaceFile)
	if err != nil {
		return nil, err
	}
	keyed := func(kind string) ([]byte, error) {
		data, err := f.read(prefix+kind, kind)
		data, ok := bytes.CutPrefix(data, append(key[:], u.Hash[:]...))
		if err == nil && !ok {
			err = ErrOtherInput
		}
		return data, err
	}
	if u.Facts, err = keyed(FactsFile); err == nil && proofs {
		u.Terms, err = keyed(TermsFile)
	}
	return u, err
}
