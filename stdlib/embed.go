// Package stdlib embeds the sources of Std. It is not a supported interface.
package stdlib

import (
	"embed"
	"io/fs"
)

//go:embed Std*
var files embed.FS

// Files returns Std.del and the folder Std.
func Files() fs.FS { return files }
