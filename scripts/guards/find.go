package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"slices"
	"strings"
)

// guard is a condition or a statement without which the trusted base would do more than it may.
type guard struct {
	at         token.Position
	name       string // the function, and the guard's own text
	start, end int
	shape      shape
}

// shape is the text around a guard that takes it out, with %s for the test of its switch.
type shape struct{ before, after string }

var (
	alwaysTrue  = shape{"(%s || (", "))"}
	alwaysFalse = shape{"(!%s && (", "))"}
	skipped     = shape{"if !%s { ", " }"}
	sameStack   = shape{"((", ") && !%s)"}
)

// The results that say no, and those that say yes.
var (
	refusals = []string{"false", "Stuck", "Unknown", "LeftOfArrow", "InOwnArgs", "InOtherArgs", "InStuckType",
		"InRecord", "&Violation", "p.last"}
	grants = []string{"true", "Solved", "Impossible", "Smaller", "Equal", "-1"}
)

type finder struct {
	files    *token.FileSet
	function string
	guards   []guard
}

// find returns the text of a file, and its guards:
//
//   - each conjunct of what require or compareAll is given, of a boolean result, and of a
//     condition under which something is granted;
//   - each disjunct of a condition under which something is refused;
//   - each premise of a typing rule, which is a call on the checker for its effect;
//   - each condition and assignment that ties a cached result to what an elim has learnt;
//   - each change of stack.
func find(path string) ([]byte, []guard, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	f := finder{files: token.NewFileSet()}
	file, err := parser.ParseFile(f.files, path, text, 0)
	if err != nil {
		return nil, nil, err
	}
	for _, d := range file.Decls {
		if fn, ok := d.(*ast.FuncDecl); ok {
			f.function = file.Name.Name + "." + fn.Name.Name
			ast.Inspect(fn, f.visit)
		}
	}
	return text, f.guards, nil
}

func (f *finder) visit(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.IfStmt:
		f.branch(n.Cond, n.Body.List)
	case *ast.SwitchStmt:
		for _, s := range n.Body.List {
			if clause := s.(*ast.CaseClause); n.Tag == nil && len(clause.List) == 1 {
				f.branch(clause.List[0], clause.Body)
			}
		}
	case *ast.CallExpr:
		if name := called(n); (name == "require" || name == "compareAll") && types.ExprString(n.Args[0]) != "true" {
			f.operands(n.Args[0], token.LAND, alwaysTrue)
		}
	case *ast.ReturnStmt:
		if len(n.Results) > 0 && isTest(n.Results[len(n.Results)-1]) {
			f.operands(n.Results[len(n.Results)-1], token.LAND, alwaysTrue)
		}
	case *ast.BlockStmt:
		f.statements(n.List)
	case *ast.CaseClause:
		f.statements(n.Body)
	}
	return true
}

func (f *finder) branch(cond ast.Expr, body []ast.Stmt) {
	var last ast.Stmt
	if len(body) > 0 {
		last = body[len(body)-1]
	}
	var results []ast.Expr
	switch s := last.(type) {
	case *ast.ReturnStmt:
		results = s.Results
	case *ast.AssignStmt:
		results = s.Rhs
	case *ast.ExprStmt:
		if name := called(s.X); name == "panic" || name == "fail" {
			results = []ast.Expr{ast.NewIdent("false")}
		}
	case *ast.BranchStmt:
		if s.Label != nil {
			results = []ast.Expr{ast.NewIdent(map[string]string{"stuck": "false", "blocked": "false", "eval": "true"}[s.Label.Name])}
		}
	}
	says := func(words []string) bool {
		return len(results) > 0 && slices.Contains(words, strings.TrimSuffix(types.ExprString(results[len(results)-1]), "{…}"))
	}
	switch text := types.ExprString(cond); {
	case called(cond) == "Descend" || strings.Contains(text, "perStack") || strings.Contains(text, "stackSegment"):
		f.add(cond, text, sameStack)
	case says(refusals):
		f.operands(cond, token.LOR, alwaysFalse)
	case says(grants):
		f.operands(cond, token.LAND, alwaysTrue)
	default:
		for _, e := range split(cond, token.LAND) {
			if text := types.ExprString(e); strings.HasSuffix(text, "used == 0") || strings.HasSuffix(text, "scope == 0") {
				f.add(e, text, alwaysTrue)
			}
		}
	}
}

func (f *finder) statements(list []ast.Stmt) {
	for _, s := range list {
		switch s := s.(type) {
		case *ast.ExprStmt:
			text := types.ExprString(s.X)
			if name := called(s.X); strings.HasPrefix(text, "c."+name) && name != "require" && name != "survey" || name == "Enter" {
				f.add(s, text, skipped)
			}
		case *ast.AssignStmt:
			if text := types.ExprString(s.Rhs[0]); len(s.Lhs) == 1 && types.ExprString(s.Lhs[0]) == "m.used" && called(s.Rhs[0]) == "max" {
				f.add(s, "m.used = "+text, skipped)
			}
		}
	}
}

func (f *finder) operands(e ast.Expr, op token.Token, s shape) {
	for _, operand := range split(e, op) {
		f.add(operand, types.ExprString(operand), s)
	}
}

func (f *finder) add(n ast.Node, text string, s shape) {
	at := f.files.Position(n.Pos())
	f.guards = append(f.guards, guard{at, fmt.Sprintf("%s: %s", f.function, text), at.Offset, f.files.Position(n.End()).Offset, s})
}

// split returns the operands of a chain of op. Where a chain of && is one side of a ||, its operands count too.
func split(e ast.Expr, op token.Token) []ast.Expr {
	b, ok := ast.Unparen(e).(*ast.BinaryExpr)
	if !ok {
		return []ast.Expr{e}
	}
	if b.Op == op {
		return append(split(b.X, op), split(b.Y, op)...)
	}
	if left := split(b.X, op); b.Op == token.LOR && len(left) > 1 {
		return left
	}
	return []ast.Expr{e}
}

// isTest reports whether e is boolean by its form.
func isTest(e ast.Expr) bool {
	b, ok := e.(*ast.BinaryExpr)
	return ok && b.Op.Precedence() <= token.EQL.Precedence() || called(e) == "Conv" || called(e) == "conv"
}

// called returns the name of the function that e calls, or "".
func called(e ast.Expr) string {
	if call, ok := e.(*ast.CallExpr); ok {
		switch fun := call.Fun.(type) {
		case *ast.Ident:
			return fun.Name
		case *ast.SelectorExpr:
			return fun.Sel.Name
		}
	}
	return ""
}
