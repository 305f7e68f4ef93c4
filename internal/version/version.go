// Package version holds the version of delc. It is not a supported interface.
package version

// Number is the version. The release script names its archives after it.
const Number = "0.1.0"
