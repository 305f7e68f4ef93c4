package report

import (
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"delc/internal/tools/explain"
	"delc/internal/version"
	"delc/modules"
)

type object = map[string]any

func sarifRule(code string) object {
	short, full := code, code
	for _, topic := range explain.Topics() {
		if topic.Code == code {
			short, full = topic.Summary, topic.Rule()
		}
	}
	return object{"id": code, "name": code,
		"shortDescription": object{"text": sarifText(short)}, "fullDescription": object{"text": sarifText(full)},
		"help": object{"text": "Run: delc explain " + code}}
}

func writeSARIF(w io.Writer, r *modules.Result, repo repository) error {
	var codes []string
	rules, results := []object{}, []object{}
	for _, f := range findings(r) {
		if !slices.Contains(codes, f.Code) {
			codes, rules = append(codes, f.Code), append(rules, sarifRule(f.Code))
		}
		file := repo.path(f.File)
		if file == "" { // GitHub refuses a result with no location
			file, f.region = repo.anchor(r), region{1, 1, 1, 1}
		}
		results = append(results, object{"ruleId": f.Code, "ruleIndex": slices.Index(codes, f.Code), "level": f.Severity,
			"message": object{"text": sarifText(f.Message)},
			"locations": []object{{"physicalLocation": object{
				"artifactLocation": object{"uri": uri(file)},
				"region":           object{"startLine": f.Line, "startColumn": f.Column, "endLine": f.EndLine, "endColumn": f.EndColumn},
			}}}})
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
