package evidence

import (
	"strings"
	"testing"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/recheck"
	"delc/modules/engine"
	"delc/modules/internal/codec"
)

// No file is known on which the kernels disagree, so the first one's opinion is made up here.
func TestSecondOpinion(t *testing.T) {
	module := &core.Module{Package: "p", Name: "M"}
	file := func(second core.Term) *codec.Export {
		return &codec.Export{Package: "p", Visible: map[core.Module]string{*module: "M"}, Groups: [][]*core.Global{
			{{Module: module, Name: "first", Type: core.Nat, Body: &core.Num{}}},
			{{Module: module, Name: "second", Type: core.Nat, Body: second}},
		}}
	}
	good, bad := file(&core.Num{}), file(core.Nat)
	for _, c := range []struct {
		x     *codec.Export
		first opinion
		fuel  int64
		added engine.Status
		says  string
	}{
		{good, opinion{engine.Proved, 2}, 0, engine.Proved, ""},
		{bad, opinion{engine.Wrong, 1}, 0, engine.Proved, ""},
		{bad, opinion{engine.Proved, 2}, 0, engine.Fault, "the first accepts M.second, and the second refuses it"},
		{good, opinion{engine.Wrong, 1}, 0, engine.Fault, "the second accepts M.second, and the first refuses it"},
		{bad, opinion{engine.Wrong, 0}, 0, engine.Fault, "the second accepts M.first, and the first refuses it"},
		{good, opinion{engine.Limited, 1}, 0, engine.Proved, ""},
		{bad, opinion{engine.Limited, 1}, 0, engine.Proved, ""},
		{good, opinion{engine.Proved, 2}, 1, engine.Limited, "the second kernel could not check"},
	} {
		r := engine.NewResult(engine.Options{})
		secondOpinion(t.Context(), r, c.x.Encode(), c.x, c.first, c.fuel)
		if r.Status != c.added || c.says != "" && !strings.Contains(r.Diagnostics[0].Message, c.says) {
			t.Errorf("after %v: status %d, %v; want %d, %q", c.first, r.Status, r.Diagnostics, c.added, c.says)
		}
	}
}

func TestOpinionsOnUnreadableFiles(t *testing.T) {
	unread, damaged := opinion{verdict: engine.Invalid}, &recheck.Failure{Verdict: recheck.Damaged}
	for _, c := range []struct {
		first  opinion
		second *recheck.Failure
		fault  bool
	}{
		{unread, nil, true},
		{unread, damaged, false},
		{unread, &recheck.Failure{Verdict: recheck.Refused, Accepted: 3}, false},
		{opinion{engine.Wrong, 3}, damaged, false},
		{opinion{engine.Proved, 0}, damaged, true},
		{opinion{engine.Proved, 0}, &recheck.Failure{Verdict: recheck.Fault}, true},
	} {
		if d, found := compareOpinions(nil, c.first, c.second); found != c.fault || found && d.Code != diag.Internal {
			t.Errorf("%v and %+v: %v", c.first, c.second, d)
		}
	}
}
