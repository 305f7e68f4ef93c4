package diag

import (
	"sort"
	"sync"
	"unicode/utf8"
)

// Source is the decoded text of a file. It is safe for concurrent use.
type Source struct {
	Path string
	Text string

	once  sync.Once
	marks []mark
}

// A mark is a known position: the start of each line, and further ones along a long line.
type mark struct{ offset, line, column int32 }

const markEvery = 1024

// NewSource returns the source of the file that is shown as path.
func NewSource(path, text string) *Source { return &Source{Path: path, Text: text} }

func (s *Source) index() {
	at := mark{0, 1, 1}
	s.marks = []mark{at}
	for i, r := range s.Text {
		if int32(i)-at.offset >= markEvery {
			at.offset = int32(i)
			s.marks = append(s.marks, at)
		}
		at.column++
		if r == '\n' || r == '\r' && (i+1 == len(s.Text) || s.Text[i+1] != '\n') {
			at = mark{int32(i + 1), at.line + 1, 1}
			s.marks = append(s.marks, at)
		}
	}
}

// Position returns the line and the column of an offset. Both start at 1, and columns count
// code points. LF, CRLF and CR each end a line.
func (s *Source) Position(offset int32) (line, column int) {
	s.once.Do(s.index)
	offset = int32(s.clamp(offset))
	m := s.marks[sort.Search(len(s.marks), func(i int) bool { return s.marks[i].offset > offset })-1]
	return int(m.line), int(m.column) + utf8.RuneCountInString(s.Text[m.offset:offset])
}

func (s *Source) clamp(offset int32) int { return min(max(int(offset), 0), len(s.Text)) }
