package modules

// Roots returns how many packages, and folders of loose files, the paths of the check came to.
// Within one of them, a module's ID and its Name are both unique.
func (r *Result) Roots() int { return len(r.runs) }

// PackageVersion returns the version in the manifest of m's package, or "".
func (m *Module) PackageVersion() string {
	if p := m.file.Package; p.Manifest != nil {
		return p.Manifest.Version
	}
	return ""
}
