package stdlib_test

import (
	"io/fs"
	"testing"
	"unsafe"

	"delc/internal/syntax"
	"delc/stdlib"
)

func TestTextIsTheDecodedFileAndNoCopy(t *testing.T) {
	err := fs.WalkDir(stdlib.Files(), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		raw, err := fs.ReadFile(stdlib.Files(), path)
		text := stdlib.Text(path)
		if want, _ := syntax.Decode(raw); text != want || text == "" {
			t.Errorf("%s has another text", path)
		}
		if unsafe.StringData(text) != unsafe.StringData(stdlib.Text(path)) {
			t.Errorf("%s is copied", path)
		}
		return err
	})
	if err != nil || stdlib.Text("Std/None.del") != "" {
		t.Errorf("error %v, or a text for a file that is not there", err)
	}
}
