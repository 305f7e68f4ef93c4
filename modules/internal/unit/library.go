package unit

import (
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"

	"delc/internal/syntax"
	"delc/modules/internal/manifest"
	"delc/stdlib"
)

// LibraryModules returns the imports of the built-in library that bring a name. It depends on
// the binary alone, so a hint made from it may be cached.
func LibraryModules(name string) []string { return libraryIndex()[name] }

// PromisedModule returns the module of the built-in library to import a module's names by,
// since the topics of a Properties may change, and a Class lacks its instances.
func PromisedModule(module string) string {
	if base, _, isTopic := strings.Cut(module, ".Properties."); isTopic && manifest.IsStd(module) {
		return base + ".Properties"
	}
	if manifest.IsStd(module) {
		return strings.TrimSuffix(module, ".Class")
	}
	return module
}

// libraryIndex names only modules that are promised to stay: no Internal, and no topic of a
// Properties. Std comes first, then what Std gathers, then the rest.
var libraryIndex = sync.OnceValue(func() map[string][]string {
	names, gathered := map[string][]string{}, map[string]bool{}
	_ = fs.WalkDir(stdlib.Files(), ".", func(path string, entry fs.DirEntry, _ error) error {
		module := strings.ReplaceAll(strings.TrimSuffix(path, ".del"), "/", ".")
		if entry.IsDir() || strings.Contains(module, ".Internal") {
			return nil
		}
		file, _ := syntax.Parse(stdlib.Text(path))
		if module == "Std" {
			for _, line := range file.Imports {
				gathered[line.Module.Name] = line.Public
			}
		}
		module = PromisedModule(module)
		names[module] = append(names[module], syntax.PublicNames(file.Decls)...)
		return nil
	})
	order := slices.Sorted(maps.Keys(names))
	index := map[string][]string{}
	for _, inStd := range []bool{true, false} {
		for _, module := range order {
			if inStd != gathered[module] {
				continue
			}
			for _, name := range names[module] {
				if slices.Contains(index[name], module) {
					continue
				}
				if inStd && index[name] == nil {
					index[name] = []string{"Std"}
				}
				index[name] = append(index[name], module)
			}
		}
	}
	return index
})
