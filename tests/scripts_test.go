package tests

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestScripts runs the command-line scripts. Besides testscript's own commands, they have:
//
//	status N PROGRAM ARGS...   run a program, which must end with the exit status N
//	write FILE TEXT            write TEXT, with Go's escapes and $VARIABLES resolved
//	commit DIR [TAG]           commit everything in DIR, as a new repository if need be; sets $COMMIT
//
// With DELC_UPDATE=1, the files that cmp compares with are rewritten.
func TestScripts(t *testing.T) {
	params := scriptParams("scripts", filepath.Dir(binary(t)))
	params.UpdateScripts = os.Getenv("DELC_UPDATE") != ""
	testscript.Run(t, params)
}

// scriptParams runs the scripts in dir with the delc that lies in bin.
func scriptParams(dir, bin string) testscript.Params {
	return testscript.Params{
		Dir: dir,
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars,
				"PATH="+bin+string(os.PathListSeparator)+env.Getenv("PATH"),
				"DELC_CACHE="+filepath.Join(env.WorkDir, ".cache"),
				"GORACE=atexit_sleep_ms=0", "GIT_CONFIG_NOSYSTEM=1", "GIT_CONFIG_GLOBAL="+os.DevNull,
				"GIT_AUTHOR_NAME=test", "GIT_AUTHOR_EMAIL=test@example.org",
				"GIT_COMMITTER_NAME=test", "GIT_COMMITTER_EMAIL=test@example.org")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": scriptStatus, "write": scriptWrite, "commit": scriptCommit},
	}
}

func scriptStatus(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

func scriptWrite(ts *testscript.TestScript, _ bool, args []string) {
	text, err := strconv.Unquote(`"` + strings.ReplaceAll(args[1], `"`, `\"`) + `"`)
	ts.Check(err)
	ts.Check(os.MkdirAll(filepath.Dir(ts.MkAbs(args[0])), 0o777))
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(os.Expand(text, ts.Getenv)), 0o666))
}

func scriptCommit(ts *testscript.TestScript, _ bool, args []string) {
	git := func(more ...string) { ts.Check(ts.Exec("git", append([]string{"-C", args[0]}, more...)...)) }
	if _, err := os.Stat(filepath.Join(ts.MkAbs(args[0]), ".git")); err != nil {
		git("init", "-q", "-b", "main")
	}
	git("add", "-A")
	git("commit", "-q", "--allow-empty", "-m", "change")
	if len(args) > 1 {
		git("tag", "-f", "-a", "-m", "release", args[1])
	}
	git("rev-parse", "HEAD")
	ts.Setenv("COMMIT", strings.TrimSpace(ts.ReadFile("stdout")))
}
