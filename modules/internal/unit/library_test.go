package unit

import (
	"slices"
	"strings"
	"testing"
)

func TestLibraryModules(t *testing.T) {
	for name, want := range map[string][]string{
		"add_comm":     {"Std", "Std.Nat.Properties", "Std.Algebra", "Std.Int.Properties"},
		"Decidable":    {"Std.Decidable"}, // Std imports it for its instances alone
		"funext":       {"Std.Axioms"},
		"no_such_name": nil,
	} {
		if got := LibraryModules(name); !slices.Equal(got, want) {
			t.Errorf("%s is in %v, want %v", name, got, want)
		}
	}
}

func TestOnlyLastingModulesAreNamed(t *testing.T) {
	for name, offering := range libraryIndex() {
		for _, module := range offering {
			if strings.Contains(module, "Internal") || strings.Contains(module, ".Properties.") {
				t.Errorf("%s is offered from %s", name, module)
			}
		}
	}
}
