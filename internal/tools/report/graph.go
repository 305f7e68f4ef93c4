package report

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"delc/internal/diag"
	"delc/modules"
)

// Graph draws the imports of the package's own modules, or of all, as DOT or as Mermaid.
// An arrow leads from a module to one that it imports.
func Graph(r *modules.Result, mermaid, all bool) string {
	var names []string
	imports := map[string][]string{}
	for _, m := range r.Modules {
		if !m.Own && !all {
			continue
		}
		names = append(names, m.Name)
		for _, imported := range m.Imports {
			if imported != nil {
				names = append(names, imported.Name)
				imports[m.Name] = append(imports[m.Name], imported.Name)
			}
		}
	}
	slices.Sort(names)
	names = slices.Compact(names)

	var b strings.Builder
	head, node, edge, tail := "digraph imports {\n", "  %[2]s;\n", "  %s -> %s;\n", "}\n"
	label := func(name string) string {
		return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(diag.Printable(name)) + `"`
	}
	id := label
	if mermaid {
		head, node, edge, tail = "graph TD\n", "  %s[%s]\n", "  %s --> %s\n", ""
		label = mermaidLabel
		id = func(name string) string {
			i, _ := slices.BinarySearch(names, name)
			return fmt.Sprintf("m%d", i)
		}
	}
	b.WriteString(head)
	for _, name := range names {
		fmt.Fprintf(&b, node, id(name), label(name))
	}
	for _, name := range names {
		slices.Sort(imports[name])
		for _, imported := range slices.Compact(imports[name]) {
			fmt.Fprintf(&b, edge, id(name), id(imported))
		}
	}
	return b.String() + tail
}

// mermaidLabel writes by number whatever Mermaid or HTML could take for markup.
func mermaidLabel(name string) string {
	var b strings.Builder
	for _, r := range name {
		if unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) || strings.ContainsRune("._-/ ", r) {
			b.WriteRune(r)
		} else {
			fmt.Fprintf(&b, "#%d;", r)
		}
	}
	return `"` + b.String() + `"`
}
