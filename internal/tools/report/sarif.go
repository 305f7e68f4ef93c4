package report

import (
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"delc/internal/version"
	"delc/modules"
)

type object = map[string]any

func writeSARIF(w io.Writer, r *modules.Result) error {
	var codes []string
	rules, results := []object{}, []object{}
	for _, f := range findings(r) {
		if !slices.Contains(codes, f.Code) {
			codes = append(codes, f.Code)
			rules = append(rules, object{"id": f.Code, "help": object{"text": "Run: delc explain " + f.Code}})
		}
		result := object{"ruleId": f.Code, "ruleIndex": slices.Index(codes, f.Code), "level": f.Severity,
			"message": object{"text": sarifText(f.Message)}}
		if f.File != "" {
			result["locations"] = []object{{"physicalLocation": object{
				"artifactLocation": object{"uri": uri(f.File)},
				"region":           object{"startLine": f.Line, "startColumn": f.Column, "endLine": f.EndLine, "endColumn": f.EndColumn},
			}}}
		}
		results = append(results, result)
	}
	return writeJSON(w, object{
		"$schema": "https://json.schemastore.org/sarif-2.1.0.json",
		"version": "2.1.0",
		"runs": []object{{
			"tool":        object{"driver": object{"name": "delc", "version": version.Number, "rules": rules}},
			"invocations": []object{{"executionSuccessful": r.Status <= modules.Wrong, "exitCode": r.Status}},
			"columnKind":  "unicodeCodePoints",
			"results":     results,
		}},
	})
}

// sarifText keeps a viewer from reading DeL's brackets as a placeholder, {0}, or a link, [text](target).
func sarifText(text string) string {
	if strings.Contains(text, "](") {
		text = strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`).Replace(text)
	}
	return strings.NewReplacer("{", "{{", "}", "}}").Replace(text)
}

func uri(path string) string {
	if filepath.IsAbs(path) {
		return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(path, "/")}).String()
	}
	return (&url.URL{Path: path}).String()
}
