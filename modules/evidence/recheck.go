package evidence

import (
	"cmp"
	"context"
	"fmt"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/recheck"
	"delc/modules/engine"
	"delc/modules/internal/codec"
)

// Recheck has the second kernel check what a check has proved: each package's declarations, with all that they use.
// The check must have had Tools.Proofs and NoCache, as for Export. One that is not Proved is left as it is.
func Recheck(ctx context.Context, r *engine.Result) {
	defer r.Guard()
	for _, run := range r.Runs() {
		if r.Status == engine.Proved {
			recheckRun(ctx, r, run, nil)
		}
	}
}

// recheckRun reports whether the second kernel accepts the given declarations of run, or all its own if there are none.
func recheckRun(ctx context.Context, r *engine.Result, run *engine.Run, only []*core.Global) bool {
	x := export(run.Root.Name, run.Modules, only)
	// The file holds parts of Std, which never gets less than the default.
	return secondOpinion(ctx, r, x.Encode(), x, opinion{engine.Proved, len(x.Groups)}, max(r.Options().Fuel, engine.DefaultFuel))
}

// recheck takes back the goals that were proved, unless the second kernel accepts their proofs.
// If the solution may exit 0, all of it is rechecked.
func (j *judge) recheck(goals []Goal, answers []*engine.Node) {
	var proofs []*core.Global
	for i, goal := range goals {
		if goal.Reason == "" {
			proofs = append(proofs, answers[i].Global())
		}
	}
	if len(proofs) == 0 {
		return
	}
	if j.result.Status == engine.Proved {
		proofs = nil
	}
	if !recheckRun(j.ctx, j.result, j.solution, proofs) {
		for i := range goals {
			goals[i].Reason = cmp.Or(goals[i].Reason, "the second kernel has not accepted the solution")
		}
	}
}

// An opinion is how far one kernel got through a file, and why it stopped.
type opinion struct {
	verdict  engine.Status
	accepted int // groups
}

func (o opinion) refuses() bool { return o.verdict == engine.Wrong || o.verdict == engine.Invalid }

// overrules reports whether o has accepted what other refuses. A file that one cannot read is refused as a whole.
func (o opinion) overrules(other opinion) bool {
	if other.verdict == engine.Invalid {
		return o.verdict == engine.Proved
	}
	return other.refuses() && o.accepted > other.accepted
}

// secondOpinion has the second kernel check a file, and records in r where it parts from the first.
// x is the file as the first has read it, or nil. It reports whether the second accepts.
func secondOpinion(ctx context.Context, r *engine.Result, data []byte, x *codec.Export, first opinion, fuel int64) bool {
	_, failure := recheck.Check(ctx, data, recheck.Limits{Fuel: fuel, Memory: r.Options().MaxMemory})
	if ctx.Err() != nil {
		r.Interrupt()
		return false
	}
	if d, found := compareOpinions(x, first, failure); found {
		r.Add(engine.Diagnostic{Diagnostic: d})
	}
	return failure == nil
}

// compareOpinions says what there is to add to the first kernel's verdict, given the second's failure, or nil.
func compareOpinions(x *codec.Export, first opinion, failure *recheck.Failure) (d diag.Diagnostic, found bool) {
	second, subject := opinion{engine.Proved, first.accepted + 1}, "the file"
	if failure != nil {
		second, subject = opinion{engine.Status(failure.Verdict), failure.Accepted}, cmp.Or(failure.Declaration, subject)
	}
	d = diag.Diagnostic{Code: diag.Internal, Notes: diag.Hint("please report this, with the sources")}
	switch {
	case second.verdict == engine.Fault:
		d.Message = fmt.Sprintf("a fault in the second kernel, at %s: %s", subject, failure.Reason)
	case first.overrules(second):
		d.Message = fmt.Sprintf("the kernels disagree: the first accepts %s, and the second refuses it: %s", subject, failure.Reason)
	case second.overrules(first):
		if subject = "the file"; x != nil {
			subject = exportedName(x, x.Groups[first.accepted][0])
		}
		d.Message = fmt.Sprintf("the kernels disagree: the second accepts %s, and the first refuses it", subject)
	case second.verdict == engine.Limited:
		d = diag.Diagnostic{Code: diag.Limit, Message: fmt.Sprintf("the second kernel could not check %s: %s", subject, failure.Reason),
			Notes: diag.Hint("it is slower than the first; --fuel and --max-memory raise its limits")}
	default:
		return d, false
	}
	return d, true
}
