package doc

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"delc/internal/tools/doc/layers"
	"delc/modules"
)

// project makes n modules, each of which imports up to three of those shortly before it.
func project(n int, name func(int) string) map[string]string {
	random, sources := rand.New(rand.NewPCG(1, 2)), map[string]string{}
	for i := range n {
		text := ""
		for _, back := range random.Perm(min(i, 25))[:min(i, 3)] {
			text += "import " + name(i-1-back) + "\n"
		}
		sources[strings.ReplaceAll(name(i), ".", "/")] = text + fmt.Sprintf("let x%d : Nat := 0\n", i)
	}
	return app(sources)
}

func importing(module string, files map[string]string) map[string]string {
	files["app/Main.del"] = "import " + module
	return files
}

func TestPicturesStayReadable(t *testing.T) {
	n := 1000
	if testing.Short() {
		n = 150
	}
	for shape, files := range map[string]map[string]string{
		"one":         project(1, func(int) string { return "Main" }),
		"flat":        project(n, func(i int) string { return fmt.Sprint("M", i) }),
		"with Std":    importing("Std.Bool", project(100, func(i int) string { return fmt.Sprintf("Part%d.M%d", i/25, i) })),
		"folders":     project(160, func(i int) string { return fmt.Sprintf("All.Part%d.M%d", i/2, i) }),
		"interleaved": project(150, func(i int) string { return fmt.Sprintf("Part%d.M%d", i%7, i) }),
	} {
		t.Run(shape, func(t *testing.T) {
			s := build(t, check(t, files, 0), modules.Proved)
			drawn := map[string]int{}
			var visit func(name string)
			visit = func(name string) {
				picture := s.page(t, name).first(t, ".graph", "svg")
				number := func(n node, key string) int { return must(strconv.Atoi(n.attr(key))) }
				boxes := picture.all(".box")
				if len(boxes) > mostBoxes || number(picture, "width") > 2*layers.RowWidth {
					t.Errorf("%s has %d boxes, and is %s wide", name, len(boxes), picture.attr("width"))
				}
				for i, b := range boxes {
					r := b.first(t, "rect")
					if number(r, "x") < 0 || number(r, "x")+number(r, "width") > number(picture, "width") || number(r, "y")+layers.BoxHeight > number(picture, "height") {
						t.Errorf("in %s, %s lies outside", name, b.text())
					}
					for _, other := range boxes[:i] {
						q := other.first(t, "rect")
						if max(number(r, "y")-number(q, "y"), number(q, "y")-number(r, "y")) < layers.BoxHeight &&
							number(r, "x") < number(q, "x")+number(q, "width") && number(q, "x") < number(r, "x")+number(r, "width") {
							t.Errorf("in %s, %s overlaps %s", name, b.text(), other.text())
						}
					}
					if file, _ := follow(name, b.attr("href")); strings.HasPrefix(file, "graph/") {
						visit(file)
					} else {
						drawn[file]++
					}
				}
			}
			visit(graphPath)
			if shape == "with Std" {
				same(t, "the first picture", texts(s.page(t, graphPath).first(t, ".graph").all("title")), []string{"std", "Main", "Part0", "Part1", "Part2", "Part3"})
			}
			for name, content := range s.files {
				if strings.HasPrefix(name, "api/") && drawn[name] != 1 || strings.HasPrefix(name, "api/app/") && len(content) > 8000 {
					t.Errorf("%s is drawn %d times, and has %d bytes", name, drawn[name], len(content))
				}
			}
		})
	}
}

func TestArrowsLeaveOutWhatFollows(t *testing.T) {
	a := &module{}
	b := &module{imports: []*module{a}}
	c := &module{imports: []*module{a}}
	d := &module{imports: []*module{a, b, c}}
	show := func(groups ...[]*module) string {
		var boxes []*box
		for _, g := range groups {
			boxes = append(boxes, &box{modules: g})
		}
		return fmt.Sprint(arrows(boxes))
	}
	same(t, "a diamond", show([]*module{a}, []*module{b}, []*module{c}, []*module{d}), "[{1 0} {2 0} {3 2} {3 1}]")
	same(t, "groups that import each other", show([]*module{a, d}, []*module{b, c}), "[{1 0} {0 1}]")
}

func BenchmarkLibrary(b *testing.B) {
	for b.Loop() {
		build(b, modules.Check(b.Context(), Options(modules.Options{Dir: "../../..", NoCache: true})), modules.Proved)
	}
}
