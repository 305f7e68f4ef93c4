//go:build external

// Package agda compares delc's verdicts with Agda's, on generated programs.
package agda

import (
	"bufio"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"iter"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"delc/internal/diag"
	"delc/modules"
)

var (
	programs = flag.Int("programs", 300, "how many programs to compare")
	first    = flag.Uint64("first", 0, "the number of the first program")
	seed     = flag.Uint64("seed", 1, "the seed of the programs")
	dump     = flag.String("dump", "", "a folder to write each pair of programs to on which the verdicts differ")
)

// A checker is one Agda process, which loads one program after another: starting takes longer than checking.
type checker struct {
	file    string
	input   io.Writer
	replies *bufio.Scanner
}

func startAgda(t *testing.T) *checker {
	cmd := exec.CommandContext(t.Context(), "agda", "--no-libraries", "--interaction-json", "+RTS", "-A32m")
	cmd.Dir = t.TempDir()
	input, err := cmd.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	output, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() })
	replies := bufio.NewScanner(output)
	replies.Buffer(nil, 1<<26)
	return &checker{filepath.Join(cmd.Dir, "Twin.agda"), input, replies}
}

// check returns Agda's errors, or "" if it accepts the text.
func (c *checker) check(t *testing.T, text string) string {
	const goal = "open-goal : Nat\nopen-goal = ?\n" // spares Agda the writing of an interface
	if err := os.WriteFile(c.file, []byte(text+goal), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := fmt.Fprintf(c.input, "IOTCM %q None Direct (Cmd_load %[1]q [])\n", c.file); err != nil {
		t.Fatal(err)
	}
	for c.replies.Scan() {
		type message struct{ Message string }
		var reply struct {
			Kind string
			Info struct {
				Warnings       []message
				Error          message
				Errors         []message
				InvisibleGoals []any
			}
		}
		line := strings.TrimPrefix(c.replies.Text(), "JSON> ")
		if err := json.Unmarshal([]byte(line), &reply); err != nil {
			t.Fatalf("Agda says %q: %v", line, err)
		}
		if reply.Kind != "DisplayInfo" {
			continue
		}
		errors := reply.Info.Error.Message
		for _, e := range reply.Info.Errors {
			errors += e.Message + "\n"
		}
		if errors != "" { // a failure of termination is listed here once something else has gone wrong
			for _, w := range reply.Info.Warnings {
				errors += "\n" + w.Message
			}
		}
		if len(reply.Info.InvisibleGoals) > 0 {
			errors += "Unsolved metas"
		}
		return errors
	}
	t.Fatalf("Agda has stopped, on\n%s", text)
	return ""
}

// A trial is one program, with delc's verdict and Agda's errors.
type trial struct {
	number  uint64
	program *program
	result  *modules.Result
	refusal string
}

const batch = 20

// try checks the programs numbered from from up to to. Half the cost of a small file is in loading any file,
// so those that delc accepts go to Agda in one, and one by one only if that is refused.
func (c *checker) try(t *testing.T, from, to uint64) (trials []trial) {
	var accepted []*program
	dir := t.TempDir()
	for number := from; number < to; number++ {
		p := generate(*seed, number)
		r := modules.Check(t.Context(), modules.Options{Dir: dir, NoCache: true, Tools: modules.Tools{Scratch: []byte(p.del())}})
		if trials = append(trials, trial{number: number, program: p, result: r}); r.Status == modules.Proved {
			accepted = append(accepted, p)
		}
	}
	all := len(accepted) > 0 && c.check(t, agdaModules(accepted)) == ""
	for i, trial := range trials {
		if !all || trial.result.Status != modules.Proved {
			trials[i].refusal = c.check(t, trial.program.agda())
		}
	}
	return trials
}

func (c *checker) trials(t *testing.T) iter.Seq[trial] {
	return func(yield func(trial) bool) {
		for from, end := *first, *first+uint64(*programs); from < end; from += batch {
			for _, trial := range c.try(t, from, min(from+batch, end)) {
				if !yield(trial) {
					return
				}
			}
		}
	}
}

func TestVerdictsAgree(t *testing.T) {
	t.Setenv("DELC_CACHE", t.TempDir())
	counts := map[string]int{}
	for trial := range startAgda(t).trials(t) {
		number, p, r, refusal := trial.number, trial.program, trial.result, trial.refusal
		var report strings.Builder
		r.WriteDiagnostics(&report, false)
		switch {
		case r.Status == modules.Proved && refusal == "":
			counts["both accept"]++
			continue
		case r.Status == modules.Wrong && refusal != "":
			counts["both refuse"]++
			if code := firstError(r).Code; code == diag.Scope || code == diag.Syntax || strings.Contains(refusal, "Not in scope") || strings.Contains(refusal, "arse error") {
				t.Errorf("program %d is ill formed:\n%s%s", number, report.String(), refusal)
			}
			counts["both refuse: "+string(firstError(r).Code)]++
			continue
		}
		both := fmt.Sprintf("%s\n%s\n%s\n%s\n", p.del(), report.String(), p.agda(), refusal)
		rule := explain(p, r, refusal)
		if counts["differ: "+rule]++; rule == "" {
			t.Errorf("program %d: delc exits with %d, and Agda says %q", number, r.Status, refusal)
		}
		if *dump != "" {
			if err := os.WriteFile(filepath.Join(*dump, fmt.Sprintf("%d-%d.txt", *seed, number)), []byte(rule+"\n"+both), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(counts)) {
		t.Logf("%6d %s", counts[key], key)
	}
	if 3*min(counts["both accept"], counts["both refuse"]) < *programs {
		t.Error("each verdict must have a third of the programs")
	}
}

func firstError(r *modules.Result) modules.Diagnostic {
	return r.Diagnostics[slices.IndexFunc(r.Diagnostics, r.Fails)]
}
