package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// test is one test of the trusted base, as it runs with every guard in place.
type test struct {
	dir, binary, name string
	cost              time.Duration
	acting            map[int]bool // the guards that make a difference in it: it can catch no others
}

// cheap is a cost not far above that of starting a process.
const cheap = 40 * time.Millisecond

var (
	guardActs = regexp.MustCompile(`guard acts: (\d+)\n`)
	started   = regexp.MustCompile(`(?m)^=== RUN +(\S+)`)
)

// survey builds the tests from the overlay, runs each once, and returns them, the cheapest first.
func survey(scratch string, skip *regexp.Regexp) (tests []test, err error) {
	args := []string{"test", "-c", "-vet=off", "-overlay", filepath.Join(scratch, "overlay.json"), "-o", scratch}
	for _, dir := range trusted {
		args = append(args, "./"+dir)
	}
	if out, err := exec.Command("go", args...).CombinedOutput(); err != nil {
		return nil, fmt.Errorf("building the tests: %w\n%s", err, out)
	}
	for _, dir := range trusted {
		if own, _ := filepath.Glob(filepath.Join(dir, "*_test.go")); len(own) == 0 {
			continue
		}
		binary := filepath.Join(scratch, filepath.Base(dir)+".test")
		names, err := exec.Command(binary, "-test.list=^Test").Output()
		if err != nil {
			return nil, fmt.Errorf("listing the tests of %s: %w", dir, err)
		}
		for _, name := range strings.Fields(string(names)) {
			if !strings.HasPrefix(name, "Test") || skip.MatchString(name) {
				continue
			}
			found, err := measure(test{dir: dir, binary: binary, name: name})
			if err != nil {
				return nil, err
			}
			tests = append(tests, found...)
		}
	}
	slices.SortFunc(tests, func(a, b test) int { return cmp.Compare(a.cost, b.cost) })
	return tests, nil
}

// measure runs t with every guard in place. It returns t; or its subtests, if that may save time.
func measure(t test) (tests []test, err error) {
	cmd := command([]test{t})
	out, err := cmd.CombinedOutput()
	if err != nil {
		return nil, fmt.Errorf("%s fails with every guard in place: %w\n%s", t.name, err, guardActs.ReplaceAll(out, nil))
	}
	t.cost, t.acting = cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime(), map[int]bool{}
	for _, match := range guardActs.FindAllSubmatch(out, -1) {
		n, _ := strconv.Atoi(string(match[1]))
		t.acting[n] = true
	}
	subtests := started.FindAllSubmatch(out, -1)[1:]
	if len(subtests) == 0 || t.cost < 2*cheap || strings.Contains(t.name, "/") {
		return []test{t}, nil
	}
	for _, match := range subtests {
		found, err := measure(test{dir: t.dir, binary: t.binary, name: string(match[1])})
		if err != nil {
			return nil, err
		}
		tests = append(tests, found...)
	}
	return tests, nil
}

// command runs some tests of one package.
func command(tests []test, env ...string) *exec.Cmd {
	var patterns []string
	for _, t := range tests {
		patterns = append(patterns, "^"+strings.ReplaceAll(regexp.QuoteMeta(t.name), "/", "$/^")+"$")
	}
	cmd := exec.Command(tests[0].binary, "-test.run="+strings.Join(patterns, "|"), "-test.failfast", "-test.v")
	cmd.Dir = tests[0].dir
	cmd.Env = slices.Concat(os.Environ(), []string{"GOMAXPROCS=1", "GOGC=400", "GOTRACEBACK=none", "RAPID_SHRINKTIME=0s"}, env)
	return cmd
}

// batches returns the tests in which the n-th guard acts, in the order of running: each batch is one process.
func batches(n int, tests []test) (all [][]test) {
	for _, t := range tests {
		switch i := slices.IndexFunc(all, func(b []test) bool { return b[0].dir == t.dir }); {
		case !t.acting[n]:
		case i >= 0 && t.cost < cheap:
			all[i] = append(all[i], t)
		default:
			all = append(all, []test{t})
		}
	}
	return all
}

// outcome is what comes of taking out a guard.
type outcome string

const (
	fails    outcome = "fails"
	runsAway outcome = "runs away in"
	survives outcome = "SURVIVES"
	idle     outcome = "NEVER ACTS"
	excused  outcome = "is listed as redundant"
)

// takeOut runs the tests without the n-th guard, until one does not pass. It also returns that test's name.
func takeOut(n int, tests []test) (outcome, string, error) {
	result := idle
	for _, batch := range batches(n, tests) {
		limit := time.Second + 10*batch[len(batch)-1].cost
		out, err := command(batch, fmt.Sprint("GUARD_OFF=", n), fmt.Sprint("GUARD_LIMIT=", limit)).CombinedOutput()
		if err == nil {
			result = survives
			continue
		}
		if _, exited := errors.AsType[*exec.ExitError](err); !exited {
			return "", "", err
		}
		name := batch[0].name
		if names := started.FindAllSubmatch(out, -1); names != nil {
			name = string(names[len(names)-1][1])
		}
		if bytes.Contains(out, []byte("guard runs away")) {
			return runsAway, name, nil
		}
		return fails, name, nil
	}
	return result, "", nil
}
