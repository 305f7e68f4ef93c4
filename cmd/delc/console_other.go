//go:build !windows

package main

import "os"

// takesEscapes reports whether a terminal acts on escape sequences.
func takesEscapes(*os.File) bool { return true }
