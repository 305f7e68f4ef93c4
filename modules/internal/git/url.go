package git

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"unicode"
)

// Source is a repository, and at most one of a tag, a commit and a branch in it.
// With none, it means the default branch.
type Source struct{ URL, Tag, Rev, Branch string }

// String describes s for a message.
func (s Source) String() string {
	switch {
	case s.Tag != "":
		return s.URL + " at tag " + s.Tag
	case s.Rev != "":
		return s.URL + " at rev " + s.Rev
	case s.Branch != "":
		return s.URL + " at branch " + s.Branch
	}
	return s.URL
}

// Validate refuses whatever git could take for an option, a refspec or a program to run.
func (s Source) Validate() error {
	if err := validURL(s.URL); err != nil {
		return err
	}
	given := 0
	for _, name := range []string{s.Tag, s.Rev, s.Branch} {
		if name == "" {
			continue
		}
		given++
		if name[0] == '-' || strings.ContainsAny(name, " ~^:?*[\\") || strings.Contains(name, "..") ||
			strings.Contains(name, "@{") || strings.ContainsFunc(name, unicode.IsControl) {
			return fmt.Errorf("%q cannot name a tag, a commit or a branch", name)
		}
	}
	if given > 1 {
		return errors.New("give only one of tag, rev and branch")
	}
	if s.Rev != "" && (len(s.Rev) < 7 || !isHex(strings.ToLower(s.Rev))) {
		return fmt.Errorf("rev %q is not a commit: write 7 or more hexadecimal digits, or use tag or branch", s.Rev)
	}
	return nil
}

func validURL(url string) error {
	scheme, rest, hasScheme := strings.Cut(url, "://")
	if !hasScheme {
		scheme, rest = "ssh", url
	}
	host, _, _ := strings.Cut(rest, "/")
	beforeBracket, _, _ := strings.Cut(url, "[")
	switch {
	case url == "" || strings.ContainsFunc(url, unicode.IsControl):
		return fmt.Errorf("%q is not the address of a repository", url)
	case url[0] == '-' || strings.HasPrefix(host, "-") || strings.Contains(host, "@-") || strings.Contains(host, "[-"):
		return fmt.Errorf("the address %q could be taken for an option", url)
	case strings.Contains(beforeBracket, "::"):
		return fmt.Errorf("the address %q would make git run a helper program", url)
	}
	switch scheme {
	case "https", "http", "ssh", "git", "file":
		return nil
	}
	return fmt.Errorf("the address %q must use https, http, ssh, git or file", url)
}

// IsPath reports whether git takes url for a plain path.
func IsPath(url string) bool {
	colon, slash := strings.IndexByte(url, ':'), strings.IndexByte(url, '/')
	return colon < 0 || slash >= 0 && slash < colon || filepath.IsAbs(url)
}

// IsLocal reports whether url names a repository on this machine.
func IsLocal(url string) bool { return IsPath(url) || strings.HasPrefix(url, "file://") }

// IsCommit reports whether s is the full name of a commit.
func IsCommit(s string) bool { return (len(s) == 40 || len(s) == 64) && isHex(s) }

func isHex(s string) bool { return strings.Trim(s, "0123456789abcdef") == "" }
