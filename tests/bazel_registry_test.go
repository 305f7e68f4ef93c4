//go:build external

package tests

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
)

// offlineBazel is what keeps the Bazel on the PATH to local files.
type offlineBazel struct {
	startup []string
	rc      string // lines for user.bazelrc
}

// Before version 7, Bazel has all that it needs inside it.
const firstWithModules = 7

func newOfflineBazel(t *testing.T) offlineBazel {
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{"MODULE.bazel": "", "WORKSPACE": ""})
	ask := func(args ...string) (string, error) {
		cmd := exec.Command("bazel", append([]string{"--batch", "--nohome_rc", "--output_base=" + filepath.Join(dir, "out")}, args...)...)
		cmd.Dir = dir
		out, err := cmd.Output()
		return strings.TrimSpace(string(out)), err
	}
	about, _ := ask("version") // Debian's Bazel 4 does not know its version
	version, major := regexp.MustCompile(`Build label: .*`).FindString(about), 0
	_, _ = fmt.Sscanf(version, "Build label: %d", &major)
	if t.Log(version); major < firstWithModules {
		return offlineBazel{rc: "common --experimental_repository_disable_download\n"}
	}
	// Some builds of Bazel find their libraries only from the usual installation.
	registry := t.TempDir()
	installed, err := ask("info", "install_base", "--registry=file://"+registry)
	if err != nil {
		t.Fatal("bazel info:", err)
	}
	writeRegistry(t, registry, installed)
	return offlineBazel{[]string{"--install_base=" + installed}, "common --repository_disable_download --registry=file://" + registry + "\n"}
}

// writeRegistry stands in for the modules that Bazel's own tools depend on. All are empty, but for
// the platforms, which Bazel has a copy of, and a rule that its test tools load.
func writeRegistry(t *testing.T, dir, installed string) {
	if err := os.CopyFS(filepath.Join(dir, "src/platforms"), os.DirFS(filepath.Join(installed, "platforms"))); err != nil {
		t.Fatal(err)
	}
	system, cpu := map[string]string{"linux": "linux", "darwin": "osx"}[runtime.GOOS], map[string]string{"amd64": "x86_64", "arm64": "aarch64"}[runtime.GOARCH]
	files := map[string]string{
		"bazel_registry.json":                 `{"module_base_path": "src"}`,
		"src/platforms/host/constraints.bzl":  fmt.Sprintf(`HOST_CONSTRAINTS = ["@platforms//os:%s", "@platforms//cpu:%s"]`, system, cpu),
		"src/platforms/host/BUILD":            "load(':constraints.bzl', 'HOST_CONSTRAINTS')\nplatform(name = 'host', constraint_values = HOST_CONSTRAINTS, visibility = ['//visibility:public'])",
		"src/rules_shell/shell/BUILD":         "",
		"src/rules_shell/shell/sh_binary.bzl": "def sh_binary(name, srcs): native.filegroup(name = name, srcs = srcs)",
	}
	tools := strings.Join(readLines(t, filepath.Join(installed, "embedded_tools/MODULE.bazel")), "\n")
	for _, dep := range regexp.MustCompile(`bazel_dep\(name = "(.*?)", version = "(.*?)"`).FindAllStringSubmatch(tools, -1) {
		name, entry := dep[1], "modules/"+dep[1]+"/"+dep[2]
		module := fmt.Sprintf("module(name = %q, version = %q)", name, dep[2])
		files[entry+"/MODULE.bazel"], files["src/"+name+"/MODULE.bazel"] = module, module
		files[entry+"/source.json"] = fmt.Sprintf(`{"type": "local_path", "path": %q}`, name)
	}
	writeFiles(t, dir, files)
}
