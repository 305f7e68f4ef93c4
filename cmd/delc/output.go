package main

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"delc/internal/diag"
	"delc/modules"
	"delc/modules/engine"
	"delc/modules/evidence"
)

// onTerminal reports whether standard error is a terminal that takes escape sequences.
func onTerminal() bool {
	return term.IsTerminal(int(os.Stderr.Fd())) && os.Getenv("TERM") != "dumb" && takesEscapes(os.Stderr)
}

// useColour reports whether standard error takes colour.
func useColour() bool { return onTerminal() && os.Getenv("NO_COLOR") == "" }

// say writes one line on standard error.
func say(format string, args ...any) {
	_, _ = fmt.Fprintln(os.Stderr, diag.Printable(fmt.Sprintf(format, args...)))
}

// emit writes a command's product on standard output.
func emit(text string) error {
	_, err := os.Stdout.WriteString(text)
	return err
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// check checks, with a progress line if that takes long on a terminal.
func check(ctx context.Context, session *engine.Session, opts modules.Options) *modules.Result {
	limitMemory(opts)
	if onTerminal() {
		p := startProgress()
		defer p.stop()
		opts.Progress = p.update
	}
	r := session.Check(ctx, opts)
	if opts.Recheck {
		evidence.Recheck(ctx, r)
	}
	return r
}

type progress struct {
	mu             sync.Mutex
	timer          *time.Timer
	text           string
	shown, stopped bool
}

const clearLine = "\r\x1b[K"

func startProgress() *progress {
	p := &progress{text: "reading"}
	p.mu.Lock()
	defer p.mu.Unlock()
	start := time.Now()
	p.timer = time.AfterFunc(400*time.Millisecond, func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		if p.stopped {
			return
		}
		line := []rune(diag.Printable(fmt.Sprintf("%.0f s %s", time.Since(start).Seconds(), p.text)))
		if width, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil && width > 0 {
			for diag.Width(string(line)) >= width {
				line = line[:len(line)-1]
			}
		}
		_, _ = fmt.Fprint(os.Stderr, clearLine+string(line))
		p.shown = true
		p.timer.Reset(100 * time.Millisecond)
	})
	return p
}

func (p *progress) update(done, total int, module string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.text = fmt.Sprintf("[%d/%d] checking %s", done, total, module)
}

func (p *progress) stop() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.stopped = true; p.shown {
		_, _ = fmt.Fprint(os.Stderr, clearLine)
	}
}

func showDiagnostics(r *modules.Result) {
	if len(r.Diagnostics) > 0 {
		w := bufio.NewWriter(os.Stderr)
		r.WriteDiagnostics(w, useColour())
		_ = w.Flush()
	}
}

// conclude writes the diagnostics and the summary, and returns the command's error.
func conclude(r *modules.Result) error {
	showDiagnostics(r)
	return summarise(r, checkedModules(r))
}

// checkedModules is the same with any cache, except on a terminal.
func checkedModules(r *modules.Result) string {
	checked, cached := r.Counts()
	if checked+cached == 0 {
		return ""
	}
	text := count(checked+cached, "module")
	if cached > 0 && onTerminal() {
		text += fmt.Sprintf(" (%d cached)", cached)
	}
	return text
}

// summarise ends a run with one line, about subject, and returns the command's error.
func summarise(r *modules.Result, subject string) error {
	if r.Interrupted {
		say("interrupted: no verdict")
		return interrupted
	}
	var parts []string
	add := func(n int, noun string) {
		if n > 0 {
			parts = append(parts, count(n, noun))
		}
	}
	if subject != "" {
		parts = append(parts, subject)
	}
	errs := 0
	for _, d := range r.Diagnostics {
		if d.Severity == diag.Error {
			errs++
		}
	}
	add(errs, "error")
	add(len(r.Diagnostics)-errs, "warning")
	add(r.Axioms, "allowed axiom")
	add(r.Undefs, "allowed undef")
	word, style := "failed", "1;31"
	switch r.Status {
	case modules.Proved:
		word, style = "ok", "1;32"
	case modules.Limited:
		word, style = "no verdict", "1;33"
	}
	if useColour() {
		word = "\x1b[" + style + "m" + word + "\x1b[0m"
	}
	_, _ = fmt.Fprintln(os.Stderr, strings.TrimSuffix(word+": "+diag.Printable(strings.Join(parts, ", ")), ": "))
	if r.Status != modules.Proved {
		return exitStatus(r.Status)
	}
	return nil
}
