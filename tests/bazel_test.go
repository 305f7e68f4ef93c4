//go:build external

package tests

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// remoteCache starts nginx as the manual does, but on a free port of the loopback address, and returns its URL.
func remoteCache(t *testing.T) (url string, stop func()) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	address, dir := listener.Addr().String(), t.TempDir()
	_ = listener.Close()
	before, after, found := strings.Cut(strings.Join(readLines(t, "../docs/nginx.conf"), "\n"), "127.0.0.1:8080")
	if !found {
		t.Fatal("docs/nginx.conf listens on another address")
	}
	writeFiles(t, dir, map[string]string{"nginx.conf": before + address + after})
	nginx := exec.Command("nginx", "-p", dir, "-c", "nginx.conf", "-e", "stderr")
	var log bytes.Buffer
	nginx.Stderr = &log
	if err := nginx.Start(); err != nil {
		t.Fatal(err)
	}
	stop = sync.OnceFunc(func() {
		_ = nginx.Process.Kill()
		_ = nginx.Wait()
	})
	t.Cleanup(stop)
	for range 400 {
		if conn, err := net.Dial("tcp", address); err == nil {
			_ = conn.Close()
			return "http://" + address, stop
		}
		time.Sleep(50 * time.Millisecond)
	}
	stop()
	t.Fatalf("nginx did not start:\n%s", &log)
	return "", nil
}

// checkout is a copy of the sample, with a delc cache and a Bazel server of its own.
type checkout struct {
	*testing.T
	app, cache, root string
	offlineBazel
}

const (
	base     = "import L.Lib\nimport Far\nlet two : Nat := 2\ntheorem fact : two = 2 := %s\n"
	oddNames = "BUILD all Ünï~\"a'b~$(touch~x)~`y`:%41\\\n"
)

func newCheckout(t *testing.T, dir, repository, url string, offline offlineBazel) *checkout {
	files := map[string]string{
		"app/dep.toml": fmt.Sprintf("package.literate = true\npackage.name = 'a \"$(b)\" é'\ndependencies.lib = { path = '../my lib', prefix = 'L' }\n"+
			"dependencies.far = { git = '%s', tag = 'v1' }\ncheck.allow-axioms = ['L.Lib.oracle']", repository),
		"app/Base.del":           fmt.Sprintf(base, "refl"),
		"app/Größe.del.md":       "A literate module.\n```del\nimport Base\nlet three : Nat := suc two\n```\n",
		"app/Main.del":           "import Base\nimport Größe\nimport L.Lib\nimport Std.Eq\ntheorem back : 2 = two := sym fact\ntheorem uses : Nat := oracle\n",
		"app/bazel/user.bazelrc": "build --jobs=2 --remote_cache=" + url + "\n" + offline.rc,
		"my lib/dep.toml":        "package.name = '..'",
		"my lib/Lib.del":         "axiom oracle : Nat\naxiom other : Nat\n",
	}
	for name := range strings.SplitSeq(oddNames, " ") {
		files["app/"+strings.ReplaceAll(name, "~", " ")+".del"] = "import Base\n"
	}
	writeFiles(t, dir, files)
	c := &checkout{t, filepath.Join(dir, "app"), t.TempDir(), t.TempDir(), offline}
	c.generate()
	t.Cleanup(func() {
		_ = c.command("shutdown").Run()
		_ = exec.Command("chmod", "-R", "u+w", c.root).Run() // Bazel's outputs are read-only
	})
	return c
}

func (c *checkout) generate() {
	c.Helper()
	if out := delc(c, c.app, c.cache, "bazel"); out.Status != 0 {
		c.Fatal(out.Stderr)
	}
}

func (c *checkout) write(name, text string) { writeFiles(c, c.app, map[string]string{name: text}) }

func (c *checkout) command(args ...string) *exec.Cmd {
	// A server that lives for seconds never earns back the work of Java's optimising compiler.
	startup := []string{"--nohome_rc", "--output_user_root=" + c.root, "--max_idle_secs=120", "--host_jvm_args=-XX:TieredStopAtLevel=1"}
	cmd := exec.Command("bazel", slices.Concat(startup, c.startup, args)...)
	cmd.Dir = filepath.Join(c.app, "bazel")
	return cmd
}

// bazel runs a command, which must pass or fail as told, and say each of the texts.
// It returns the modules that were checked here, and how many came from the remote cache.
func (c *checkout) bazel(line string, passes bool, says ...string) (checked []string, remote int) {
	c.Helper()
	log := filepath.Join(c.TempDir(), "log.json")
	out, err := c.command(append(strings.Fields(line), "--execution_log_json_file="+log)...).CombinedOutput()
	if (err == nil) != passes || slices.ContainsFunc(says, func(text string) bool { return !bytes.Contains(out, []byte(text)) }) {
		c.Fatalf("bazel %s: %v; want passes = %v, and %q\n%s", line, err, passes, says, out)
	}
	if flag := regexp.MustCompile(`WARNING: Option .* is deprecated`).Find(out); flag != nil {
		c.Errorf("%s", flag)
	}
	data, err := os.ReadFile(log)
	for spawns := json.NewDecoder(bytes.NewReader(data)); err == nil; {
		var spawn struct {
			Mnemonic                 string
			ListedOutputs            []string
			RemoteCacheHit, CacheHit bool // the older name, and the newer
		}
		if err = spawns.Decode(&spawn); spawn.Mnemonic == "DelCheck" && (spawn.RemoteCacheHit || spawn.CacheHit) {
			remote++
		} else if spawn.Mnemonic == "DelCheck" {
			checked = append(checked, strings.TrimSuffix(filepath.Base(spawn.ListedOutputs[0]), ".facts"))
		}
	}
	if !errors.Is(err, io.EOF) {
		c.Fatal(err)
	}
	return checked, remote
}

// agrees requires the policy test to say just what delc check does, which has that status.
func (c *checkout) agrees(status int) (checked []string, remote int) {
	c.Helper()
	direct := delc(c, c.app, c.cache, "check")
	if direct.Status != status {
		c.Fatalf("delc check: status %d\n%s", direct.Status, direct.Stderr)
	}
	return c.bazel("test //...", status == 0, direct.Stderr)
}

func TestBazel(t *testing.T) {
	const modules = 9 // six of the package, and one each of Std and the two dependencies
	repository := t.TempDir()
	writeFiles(t, repository, map[string]string{"dep.toml": "package.name = 'far'", "Far.del": "let far : Nat := 4\n"})
	for _, line := range []string{"init -q", "add -A", "-c user.name=test -c user.email=test@example.org commit -qm first", "tag v1"} {
		git := exec.Command("git", strings.Fields(line)...)
		git.Dir, git.Env = repository, append(os.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull)
		if out, err := git.CombinedOutput(); err != nil {
			t.Fatalf("git %s: %v\n%s", line, err, out)
		}
	}
	url, stopCache := remoteCache(t)
	offline := newOfflineBazel(t)

	first := newCheckout(t, t.TempDir(), repository, url, offline)
	if checked, _ := first.agrees(0); len(checked) != modules {
		t.Errorf("the first build checked %q", checked)
	}
	var shutdown sync.WaitGroup
	defer shutdown.Wait()
	shutdown.Go(func() { _ = first.command("shutdown").Run() })

	c := newCheckout(t, filepath.Join(t.TempDir(), "another", "folder"), repository, url, offline)
	if checked, remote := c.agrees(0); len(checked) != 0 || remote != modules {
		t.Errorf("a second checkout checked %q, and fetched %d", checked, remote)
	}
	c.bazel("test //:replay", true, " declarations, 1 allowed axiom")

	c.write("Base.del", fmt.Sprintf(base, "let p : two = 2 := refl in p"))
	if checked, remote := c.agrees(0); !slices.Equal(checked, []string{"Base"}) || remote != 0 {
		t.Errorf("a changed proof checked %q, and fetched %d", checked, remote)
	}

	// An axiom in a proof leaves the interface alone, and must reach the verdict all the same.
	c.write("Base.del", fmt.Sprintf(base, "let n : Nat := other in refl"))
	c.agrees(1)
	c.bazel("test //:policy --test_arg=--allow-axiom=L.Lib.other", true, "2 allowed axioms")

	// A wrong proof fails its own action, so there are no warnings and no summary of the package.
	c.write("Base.del", fmt.Sprintf(base, "two"))
	message := regexp.MustCompile(`Base.del:4:27: error\[mismatch\].*\n( .*\n)+`).FindString(delc(t, c.app, c.cache, "check").Stderr)
	if message == "" {
		t.Fatal("delc check does not report the wrong proof")
	}
	c.bazel("test //:policy", false, message)
	c.write("Base.del", fmt.Sprintf(base, "refl"))

	c.write("New/File.del", "theorem wrong : 0 = 1 := refl\n")
	c.bazel("build //...", false, "the Bazel workspace is stale", "New/File.del has no target")
	c.bazel("test //:policy --workspace_status_command=true", false, "the Bazel workspace is stale")
	c.generate()
	c.bazel("test //:policy", false, "New/File.del:1:26: error[mismatch]")
	c.write("New/File.del", "import Base\n")
	c.bazel("test //...", false, "the imports of New/File.del have changed")
	if err := os.Rename(filepath.Join(c.app, "New/File.del"), filepath.Join(c.app, "Moved.del")); err != nil {
		t.Fatal(err)
	}
	c.bazel("test //...", false, "the Bazel workspace is stale", "New/File.del is gone")

	stopCache()
	c.generate()
	if out, err := c.command("clean").CombinedOutput(); err != nil {
		t.Fatalf("bazel clean: %v\n%s", err, out)
	}
	if checked, remote := c.agrees(0); len(checked) != modules+1 || remote != 0 {
		t.Errorf("with a dead cache, the build checked %q, and fetched %d", checked, remote)
	}
}
