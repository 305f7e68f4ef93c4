package project

import (
	"fmt"
	"path/filepath"
	"strings"

	"delc/internal/syntax/literate"
)

const literateAdvice = "a module only with literate = true under [package] in dep.toml, or when it is named on the command line"

// WhyAbsent returns the cause, if one is known, why p sees no module of that name although a file seems to be it.
func (p *Package) WhyAbsent(module string) string {
	for _, d := range append([]Dependency{{Package: p}}, p.Deps...) {
		inner, ok := strings.CutPrefix(module, strings.TrimPrefix(d.Prefix+".", "."))
		if !ok {
			continue
		}
		for _, root := range d.Package.sourceFolders() {
			if why := d.Package.whyAbsent(filepath.Join(root, strings.ReplaceAll(inner, ".", "/"))); why != "" {
				return why
			}
		}
	}
	return ""
}

// whyAbsent is WhyAbsent for a path in p that lacks its ending.
func (p *Package) whyAbsent(stem string) string {
	for _, suffix := range []string{literate.PlainSuffix, literate.Suffix} {
		if why := p.origin.fence.gap(stem + suffix); why != "" {
			return fmt.Sprintf("in the package %s, %s", p.Name, why)
		}
	}
	if _, err := p.project.disk.stat(stem + literate.Suffix); err == nil && !p.literate {
		return p.project.show(stem+literate.Suffix) + " is " + literateAdvice
	}
	return ""
}

// overlooked ends the message that p has no module.
func (p *Package) overlooked() string {
	if p.passedOver == "" {
		return ""
	}
	return "; " + p.project.show(p.passedOver) + " is " + literateAdvice
}
