package tests

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"testing"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/modules"
)

// qualifier matches the package in the name of a type. An alias keeps a type's path, wherever it is declared.
var qualifier = regexp.MustCompile(`\w+\.`)

// TestReleasedGoInterface pins the entry point for Go programs, and the fields of what it reaches.
// It stops at the syntax tree and the elaborator's results, which only delc's own tools look into.
func TestReleasedGoInterface(t *testing.T) {
	var lines []string
	add := func(name string, t reflect.Type) {
		lines = append(lines, name+" "+qualifier.ReplaceAllString(t.String(), ""))
	}
	for name, value := range map[string]any{"modules.Check": modules.Check, "modules.Status.And": modules.Status.And,
		"modules.Result.WriteDiagnostics": (*modules.Result).WriteDiagnostics, "modules.Result.Entry": (*modules.Result).Entry,
		"modules.Result.Counts": (*modules.Result).Counts, "modules.Result.Fails": (*modules.Result).Fails} {
		add(name, reflect.TypeOf(value))
	}
	for name, value := range map[string]any{"modules.Options": modules.Options{}, "modules.Tools": modules.Tools{},
		"modules.Result": modules.Result{}, "modules.Diagnostic": modules.Diagnostic{}, "modules.Module": &modules.Module{},
		"modules.Status": modules.Proved, "diag.Diagnostic": diag.Diagnostic{}, "diag.Source": &diag.Source{}, "diag.Span": diag.Span{},
		"diag.Note": diag.Note{}, "diag.Severity": diag.Error, "diag.Code": diag.Syntax, "core.Module": core.Module{}} {
		typ := reflect.Indirect(reflect.ValueOf(value)).Type()
		if lines = append(lines, name+" "+typ.Kind().String()); typ.Kind() != reflect.Struct {
			continue
		}
		for field := range typ.Fields() {
			if field.Anonymous {
				add(name+" embeds", field.Type)
			} else if field.IsExported() {
				add(name+"."+field.Name, field.Type)
			}
		}
	}
	for name, value := range map[string]any{"modules.Proved": modules.Proved, "modules.Wrong": modules.Wrong, "modules.Invalid": modules.Invalid,
		"modules.Limited": modules.Limited, "modules.Fault": modules.Fault, "diag.Error": diag.Error, "diag.Warning": diag.Warning} {
		lines = append(lines, fmt.Sprintf("%s = %d", name, value))
	}
	lines = append(lines, fmt.Sprintf("modules.DefaultFuel %T", modules.DefaultFuel), fmt.Sprintf("modules.DefaultMaxMemory %T", modules.DefaultMaxMemory))
	slices.Sort(lines)
	eachRelease(t, func(t *testing.T, r release) { r.keepsLines(t, "go.txt", lines) })
}
