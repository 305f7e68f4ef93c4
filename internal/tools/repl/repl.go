// Package repl is the interactive loop. What has been typed is the end of one module, which goes
// through the same check as any other.
package repl

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"delc/internal/diag"
	"delc/internal/version"
	"delc/modules"
	"delc/modules/engine"
)

// Config says where a REPL reads and writes.
type Config struct {
	Options modules.Options
	Load    string // a file or a module; "" for the package's main module, or else Std
	In      io.Reader
	// Terminal edits lines on the process's terminal, instead of reading In.
	Terminal bool
	History  string // the file that keeps them, or ""
	Out, Err io.Writer
	Colour   bool
	// Interrupts stops the computation in hand each time that it delivers.
	Interrupts <-chan os.Signal
}

type repl struct {
	opts                modules.Options
	out, err            io.Writer
	colour, interactive bool
	interrupts          <-chan os.Signal

	session   engine.Session
	catalogue engine.Session // for :search
	checked
	status modules.Status
	done   bool
}

// Run reads entries to the end of the input. Except on a terminal, the status is the worst of theirs.
func Run(cfg Config) modules.Status {
	r := &repl{opts: cfg.Options, out: cfg.Out, err: cfg.Err, colour: cfg.Colour, interactive: cfg.Terminal, interrupts: cfg.Interrupts}
	if r.opts.Dir == "" {
		dir, _ := os.Getwd()
		r.opts.Dir, _ = filepath.EvalSymlinks(dir)
	}
	if cfg.Terminal {
		r.note("delc %s. Type a term, a declaration or an import; :help lists the commands.", version.Number)
	}
	loaded := false
	r.interruptibly(func(ctx context.Context) { loaded = r.load(ctx, cmp.Or(cfg.Load, engine.DefaultModule)) })
	if !loaded {
		return r.status.And(modules.Invalid)
	}
	in := newReader(cfg.In)
	if cfg.Terminal {
		t := openTerminal(cfg.History, r.complete)
		defer func() {
			if err := t.close(); err != nil {
				r.note("warning: %v", err)
			}
		}()
		in = &reader{read: t.read, interactive: true}
	}
	for !r.done {
		entry, before, err := in.next()
		switch {
		case errors.Is(err, errAborted):
		case err != nil:
			if r.done = true; !errors.Is(err, io.EOF) {
				r.fail(modules.Invalid, "%v", err)
				return r.status
			}
		case cfg.Terminal:
			r.enter(entry, 0)
		default:
			r.enter(entry, before)
		}
	}
	if cfg.Terminal {
		return modules.Proved
	}
	return r.status
}

// enter carries out an entry. The lines before it are left blank, so that errors have its line numbers.
func (r *repl) enter(entry string, before int) {
	text := strings.Repeat("\n", before) + entry
	in := piece{source: diag.NewSource(engine.ScratchModule, text), Span: diag.Span{Start: int32(before), End: int32(len(text))}}
	r.interruptibly(func(ctx context.Context) {
		switch {
		case isCommand(entry):
			r.command(ctx, in)
		case isDeclaration(entry):
			r.declare(ctx, in)
		default:
			r.evaluate(ctx, in)
		}
	})
}

// interruptibly runs f, until an interrupt. Neither that nor a fault in it ends the loop.
func (r *repl) interruptibly(f func(context.Context)) {
	for len(r.interrupts) > 0 { // it came too late for the last one
		<-r.interrupts
	}
	ctx, cancel := context.WithCancel(context.Background())
	stopped := make(chan bool)
	go func() {
		select {
		case <-r.interrupts:
			cancel()
			stopped <- true
		case <-ctx.Done():
			stopped <- false
		}
	}()
	defer func() {
		if cause := recover(); cause != nil {
			r.fail(modules.Fault, "a fault in delc: %v", cause)
		}
		if cancel(); <-stopped {
			r.status = r.status.And(modules.Limited)
			r.note("interrupted")
		}
	}()
	f(ctx)
}
