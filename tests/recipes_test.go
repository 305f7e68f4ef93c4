//go:build external && linux

package tests

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// job is a CI machine, with no network: a clone of delc, and a checkout of a user's proofs with CRLF line ends.
type job struct {
	*testing.T
	clone, checkout string
	env             []string
}

func (j *job) try(dir, script string) (string, error) {
	cmd := exec.CommandContext(j.Context(), "bash", "-eo", "pipefail", "-c", script)
	cmd.Dir, cmd.Env = dir, j.env
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func (j *job) run(dir, script string) string {
	j.Helper()
	out, err := j.try(dir, script)
	if err != nil {
		j.Fatalf("%s: %v\n%s", script, err, out)
	}
	return strings.TrimSpace(out)
}

func newJob(t *testing.T) *job {
	dir := t.TempDir()
	j := &job{t, filepath.Join(dir, "delc"), filepath.Join(dir, "checkout"), append(os.Environ(), "GOPROXY=off", "GIT_CONFIG_GLOBAL="+os.DevNull,
		"GIT_AUTHOR_NAME=test", "GIT_AUTHOR_EMAIL=test@example.org", "GIT_COMMITTER_NAME=test", "GIT_COMMITTER_EMAIL=test@example.org",
		"DELC_CACHE="+filepath.Join(dir, "cache"), "WORK="+dir)}
	writeFiles(t, dir, map[string]string{"user/proofs/dep.toml": "package.name = 'p'\n", "user/proofs/A.del": "theorem t : 1 = 1 := refl\n", "user/proofs/audit.txt": "A.t : 1 = 1\n"})
	// The clone has the working tree, so that what is not committed yet is tested too.
	j.run("..", `mkdir "$WORK/delc"; git ls-files -coz --exclude-standard | tar --null --ignore-failed-read -cT - | tar -xC "$WORK/delc"`)
	j.run(dir, `for r in delc user; do git -C $r init -q; git -C $r add -A; git -C $r commit -qm all; done; git clone -qc core.autocrlf=true user checkout
		grep -q $'\r' checkout/proofs/audit.txt`)
	return j
}

// recipe returns the first block of the manual's page on CI that has a piece of text.
func recipe(t *testing.T, piece string) string {
	blocks := readBlocks(t, "../docs/ci.md")
	return blocks[slices.IndexFunc(blocks, func(b block) bool { return strings.Contains(b.text, piece) })].text
}

func TestRecipeForAnyCI(t *testing.T) {
	j := newJob(t)
	j.env = append(j.env, "DELC_GIT=file://"+j.clone, "DELC_COMMIT="+j.run(j.clone, "git rev-parse HEAD"))
	j.run(j.clone, "echo broken >cmd/delc/main.go; git commit -qam later")
	proofs := filepath.Join(j.checkout, "proofs")
	writeFiles(t, proofs, map[string]string{"ci/proofs.sh": recipe(t, "DELC_GIT")})
	onGitLab := regexp.MustCompile(`sh ci/.*`).FindString(recipe(t, "junit: report.xml"))
	j.run(proofs, onGitLab+`; grep -q 'failures="0"' report.xml`)
	writeFiles(t, proofs, map[string]string{"A.del": "theorem t : 2 = 2 := refl\n"})
	if out, err := j.try(proofs, onGitLab); err == nil || !strings.Contains(out, "+A.t : 2 = 2") {
		t.Errorf("a changed statement passes: %s", out)
	}
}

// TestAction plays the runner: it runs the commands of action.yml in order, and passes on what they export.
func TestAction(t *testing.T) {
	j, temp := newJob(t), t.TempDir()
	j.env = append(j.env, "GITHUB_ACTION_PATH="+j.clone, "RUNNER_TEMP="+temp, "RUNNER_OS=Linux", "RUNNER_ARCH=X64", "DELC_ARGS=--locked\n--deny-warnings",
		"GITHUB_OUTPUT="+temp+"/output", "GITHUB_PATH="+temp+"/path", "GITHUB_ENV="+temp+"/env")
	commands := regexp.MustCompile(`(?m)^[ -]+run: (.*)`)
	steps := commands.FindAllStringSubmatch(strings.Join(readLines(t, "../action.yml"), "\n"), -1)
	proofs := filepath.Join(j.checkout, "proofs")
	for _, step := range append(steps, commands.FindStringSubmatch(recipe(t, "OWNER/delc"))) {
		j.run(proofs, step[1])
		j.env = append(j.env, "PATH="+readLines(t, temp+"/path")[0]+":"+os.Getenv("PATH"), readLines(t, temp+"/env")[0])
	}
	writeFiles(t, proofs, map[string]string{"A.del": "import Std.Eq\n"})
	if out, err := j.try(proofs, steps[len(steps)-1][1]); err == nil || !strings.Contains(out, "::warning file=proofs/A.del,line=1") {
		t.Errorf("a warning passes, or is not annotated: %s", out)
	}

	// The key of the cached binary follows what goes into it, and nothing else.
	key := func(change string) string {
		return j.run(j.clone, change+"; "+steps[0][1]+`; tail -1 "$GITHUB_OUTPUT"`)
	}
	first := key("true")
	if key("echo >>README.md") != first {
		t.Error("the key depends on the README")
	}
	for file := range strings.FieldsSeq(j.run(j.clone, `go list -deps -f '{{if and .Module .Module.Main .EmbedFiles}}{{.Dir}}/{{index .EmbedFiles 0}}{{end}}' ./cmd/delc; echo go.sum cmd/delc/main.go`)) {
		if next := key("echo >>" + file); next == first {
			t.Errorf("the key ignores %s", file)
		} else {
			first = next
		}
	}
}

func TestWorkflowPassesActionlint(t *testing.T) {
	if _, err := exec.LookPath("actionlint"); err != nil {
		t.Skip("needs actionlint, which Debian lacks")
	}
	j := &job{T: t, checkout: t.TempDir(), env: os.Environ()}
	workflow := strings.Replace(recipe(t, "OWNER/delc"), "OWNER/delc@COMMIT", "./delc\n        with: {working-directory: proofs, args: --locked}", 1)
	// actionlint reads only the inputs of an action, so its steps are also linted as a job's.
	action := strings.Join(readLines(t, "../action.yml"), "\n")
	_, steps, _ := strings.Cut(action, "  steps:\n")
	const caller = "on:\n  workflow_call:\n    inputs: {working-directory: {type: string}, args: {type: string}}\njobs:\n  action:\n    runs-on: ubuntu-latest\n    steps:\n"
	writeFiles(t, j.checkout, map[string]string{"delc/action.yml": action, ".github/workflows/proofs.yml": workflow, ".github/workflows/steps.yml": caller + steps})
	j.run(j.checkout, "git init -q; actionlint")
}
