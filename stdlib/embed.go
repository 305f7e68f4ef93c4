// Package stdlib embeds the sources of Std. It is not a supported interface.
package stdlib

import (
	"embed"
	"io/fs"
	"reflect"
)

//go:embed Std*
var files embed.FS

// Files returns Std.del and the folder Std.
func Files() fs.FS { return files }

// Text returns the file at a path in Files, or "" if there is none.
//
// Package embed offers only copies, and copying all that Std imports is a large part of a short check.
// So Text takes the string that the open file holds, and copies only if a release of Go keeps it elsewhere.
func Text(path string) string {
	f, err := files.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = f.Close() }()
	if info, err := f.Stat(); err == nil {
		if file := reflect.Indirect(reflect.ValueOf(info)); file.Kind() == reflect.Struct {
			if data := file.FieldByName("data"); data.Kind() == reflect.String && int64(data.Len()) == info.Size() {
				return data.String()
			}
		}
	}
	content, _ := files.ReadFile(path)
	return string(content)
}
