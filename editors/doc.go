// Package editors holds the test of the VS Code extension. It is not a supported interface.
package editors
