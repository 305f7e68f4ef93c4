package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// guard is a condition, a premise or a piece of bookkeeping that can be taken out.
type guard struct {
	at            token.Position
	end           int
	function      string
	name          string // the function, and what is done to which of its texts: it has no line in it
	before, after string // the text that gives it a switch; before is a format for its package's prefix and its number
}

var (
	// Taking out a branch that says yes, or always taking one that says no, only refuses more.
	refusals = []string{"false", "Stuck", "Unknown", "LeftOfArrow", "InOwnArgs", "InOtherArgs", "InStuckType", "InRecord", "&Violation{…}"}
	grants   = []string{"Solved", "Impossible", "Smaller", "Equal"}
	// permissions are the fields that say what may unfold, what has been learnt, and what a cached result relies on.
	permissions = []string{"used", "scope", "active", "Def", "equal", "frozen", "settled", "onTrial", "SealedOnly", "open", "caller", "params"}
	// meters count steps and depth. The limits on them are guards.
	meters = []string{"tick", "Tick", "charge", "chargeProduct", "Ascend"}
)

type finder struct {
	files    *token.FileSet
	function string
	guards   []guard
	named    map[string]int
}

// find returns the guards of a file, an outer one before those inside it:
//
//   - each operand of && and of ||, which is left out;
//   - each condition of an if or a case, and each boolean result, which is made true and made false;
//   - each condition given to require, which is made true;
//   - each call of a method for its effect, such as a premise of a typing rule, which is skipped;
//   - each assignment to one of the permissions, which is skipped.
func find(path string, text []byte) ([]guard, error) {
	f := finder{files: token.NewFileSet(), named: map[string]int{}}
	file, err := parser.ParseFile(f.files, path, text, 0)
	if err != nil {
		return nil, err
	}
	for _, d := range file.Decls {
		if fn, ok := d.(*ast.FuncDecl); ok {
			f.function = file.Name.Name + "." + fn.Name.Name
			f.walk(fn.Type, fn.Body)
		}
	}
	return f.guards, nil
}

func (f *finder) walk(signature *ast.FuncType, body *ast.BlockStmt) {
	results := signature.Results
	boolean := results != nil && types.ExprString(results.List[len(results.List)-1].Type) == "bool"
	ast.Inspect(body, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			f.walk(n.Type, n.Body)
			return false
		case *ast.IfStmt:
			f.branch(n.Cond, n.Body.List)
		case *ast.SwitchStmt:
			for _, s := range n.Body.List {
				if clause := s.(*ast.CaseClause); n.Tag == nil && len(clause.List) == 1 {
					f.branch(clause.List[0], clause.Body)
				}
			}
		case *ast.ReturnStmt:
			if boolean && len(n.Results) == results.NumFields() && !isChain(n.Results[len(n.Results)-1]) {
				f.force(n.Results[len(n.Results)-1], true, false)
			}
		case *ast.BinaryExpr:
			for _, operand := range []ast.Expr{n.X, n.Y} {
				if isChain(n) && operator(operand) != n.Op {
					f.set(operand, n.Op == token.LAND)
				}
			}
		case *ast.CallExpr:
			if name := method(n); name == "require" || name == "compareAll" {
				f.force(n.Args[0], true)
			}
		case *ast.BlockStmt:
			f.statements(n.List)
		case *ast.CaseClause:
			f.statements(n.Body)
		case *ast.AssignStmt:
			f.assignment(n)
		}
		return true
	})
}

func (f *finder) branch(cond ast.Expr, body []ast.Stmt) {
	says := ""
	if len(body) > 0 {
		switch s := body[len(body)-1].(type) {
		case *ast.ReturnStmt:
			if len(s.Results) > 0 {
				says = types.ExprString(s.Results[len(s.Results)-1])
			}
		case *ast.ExprStmt:
			if method(s.X) == "fail" || strings.HasPrefix(types.ExprString(s.X), "panic(") {
				says = "false"
			}
		}
	}
	switch {
	case slices.Contains(refusals, says) || method(cond) == "Descend":
		f.force(cond, false)
	case slices.Contains(grants, says):
		f.force(cond, true)
	default:
		f.force(cond, true, false)
	}
}

// force gives e each of the values, except where leaving out any one of its operands is a smaller step that way.
func (f *finder) force(e ast.Expr, values ...bool) {
	text := types.ExprString(e)
	for _, value := range values {
		if text != "true" && text != "false" && operator(e) != map[bool]token.Token{true: token.LAND, false: token.LOR}[value] {
			f.set(e, value)
		}
	}
}

func (f *finder) set(e ast.Expr, value bool) {
	f.add(e, fmt.Sprintf("%v for %s", value, types.ExprString(e)), "%sGuard(%d, ", fmt.Sprintf(", %v)", value))
}

func (f *finder) statements(list []ast.Stmt) {
	for _, s := range list {
		text := ""
		switch s := s.(type) {
		case *ast.ExprStmt:
			if name := method(s.X); name != "" && name != "require" && name != "fail" && !slices.Contains(meters, name) {
				text = types.ExprString(s.X)
			}
		case *ast.IncDecStmt:
			if isPermission(s.X) {
				text = types.ExprString(s.X) + s.Tok.String()
			}
		}
		if text != "" {
			f.add(s, "skip "+text, "if %sGuard(%d, true, false) { ", " }")
		}
	}
}

func (f *finder) assignment(s *ast.AssignStmt) {
	for i, left := range s.Lhs {
		if s.Tok != token.ASSIGN || len(s.Lhs) != len(s.Rhs) || !isPermission(left) {
			continue
		}
		place := types.ExprString(left)
		f.add(s.Rhs[i], "skip "+place+" = "+types.ExprString(s.Rhs[i]), "%sGuardPlace(%d, "+place+").Assign(", ")")
	}
}

func (f *finder) add(n ast.Node, what, before, after string) {
	name := f.function + ": " + what
	if f.named[name]++; f.named[name] > 1 {
		name += fmt.Sprintf(" #%d", f.named[name])
	}
	f.guards = append(f.guards, guard{f.files.Position(n.Pos()), f.files.Position(n.End()).Offset, f.function, name, before, after})
}

func isPermission(e ast.Expr) bool {
	if index, ok := e.(*ast.IndexExpr); ok {
		e = index.X
	}
	field, ok := e.(*ast.SelectorExpr)
	return ok && slices.Contains(permissions, field.Sel.Name)
}

func operator(e ast.Expr) token.Token {
	if b, ok := ast.Unparen(e).(*ast.BinaryExpr); ok {
		return b.Op
	}
	return token.ILLEGAL
}

func isChain(e ast.Expr) bool { return operator(e) == token.LAND || operator(e) == token.LOR }

// method returns the name of the method or imported function that e calls, or "".
func method(e ast.Expr) string {
	if call, ok := e.(*ast.CallExpr); ok {
		if fun, ok := call.Fun.(*ast.SelectorExpr); ok {
			return fun.Sel.Name
		}
	}
	return ""
}
