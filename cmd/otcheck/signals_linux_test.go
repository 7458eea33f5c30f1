package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/creack/pty"

	"otcheck/internal/test/testenv"
)

func TestSignalsLeaveAnHonestVerdict(t *testing.T) {
	for _, engine := range []string{"enum", "sat"} {
		for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
			dir := t.TempDir()
			p := start(t, dir, "check", "ttf", "--ops", "12", "--without", "proofs", "--engine", engine,
				"--state", "run", "--json")
			eventually(t, "four operations are reached", func() bool {
				return strings.Contains(strings.Join(records(filepath.Join(dir, "run")), ""), `"ops":4`)
			})
			must(0, p.Process.Signal(signal))
			if r := p.result(t); r.exitCode != 3 || r.Verdict != "incomplete" || r.CoveredOps < 3 || r.CoveredOps > 11 {
				t.Errorf("%s, %v: got %+v", engine, signal, r)
			}
		}
	}
}

func TestFailureFoundBeforeTheRestIsNotCalledMinimal(t *testing.T) {
	for shard := 1; shard <= 8; shard++ {
		r := runJSON(t, t.TempDir(), fmt.Sprintf("check sun --engine enum --state run --shard %d/8", shard))
		if r.Verdict != "fails" || r.Minimal || !strings.Contains(string(r.Counterexample), `"minimal":false`) {
			t.Errorf("shard %d: got %+v", shard, r)
		}
	}
}

func TestNoChildOutlivesOtcheck(t *testing.T) {
	testenv.Program(t, "node")
	for _, target := range [][]string{{"ressel", "--solver", "./sleeper"}, {"exec:./sleeper"}, {"spinner.cjs"}} {
		for _, signal := range []os.Signal{syscall.SIGTERM, os.Kill} {
			dir := t.TempDir()
			writeFile(dir, "sleeper", "#!/bin/sh\necho $$ >pid\nexec sleep 1000\n")
			writeFile(dir, "spinner.cjs", `require("fs").writeFileSync("pid", process.pid + "\n"); for (;;);`)
			p := start(t, dir, append([]string{"check", "--adapter-timeout", "1h"}, target...)...)
			var pid []byte
			eventually(t, "the child runs", func() bool { pid, _ = os.ReadFile(filepath.Join(dir, "pid")); return len(pid) > 0 })
			must(0, p.Process.Signal(signal))
			if code := exitCodeOf(p.Wait()); signal == syscall.SIGTERM && code != 3 {
				t.Errorf("%v: exit code %d\n%s", target, code, &p.stderr)
			}
			eventually(t, "the child is gone", func() bool {
				status, err := os.ReadFile("/proc/" + strings.TrimSpace(string(pid)) + "/status")
				return err != nil || strings.Contains(string(status), "(zombie)")
			})
		}
	}
}

func TestClosedPipeIsQuiet(t *testing.T) {
	reader, writer, _ := os.Pipe()
	must(0, reader.Close())
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), "otcheck", "check", "sun")
	cmd.Stdout, cmd.Stderr = writer, &stderr
	if code := exitCodeOf(cmd.Run()); code != 1 || stderr.Len() > 0 {
		t.Errorf("exit code %d\n%s", code, &stderr)
	}
}

// onTerminal returns what otcheck prints, and interrupts it once that matches until.
func onTerminal(t *testing.T, env, line, until string) string {
	cmd := exec.CommandContext(t.Context(), "otcheck", strings.Fields(line)...)
	cmd.Env = append(os.Environ(), "TERM=xterm", "NO_COLOR=", env)
	terminal := must(pty.StartWithSize(cmd, &pty.Winsize{Rows: 24, Cols: 80}))
	defer func() { _, _ = terminal.Close(), cmd.Wait() }()
	var screen []byte
	for chunk := make([]byte, 4096); until != "" && !regexp.MustCompile(until).Match(screen); {
		screen = append(screen, chunk[:must(terminal.Read(chunk))]...)
	}
	if until != "" {
		must(terminal.WriteString("\x03"))
	}
	rest, _ := io.ReadAll(terminal) // it ends with an error when otcheck does
	return string(screen) + string(rest)
}

func TestTerminalGetsColourAndProgress(t *testing.T) {
	if screen := onTerminal(t, "A=", "check sun", ""); !strings.HasPrefix(screen, "\x1b[1;31mFAILS:") {
		t.Errorf("no colour: %q", screen)
	}
	screen := onTerminal(t, "NO_COLOR=1", "check sun --quiet", "")
	if strings.Contains(screen, "\x1b") || !strings.HasPrefix(screen, "FAILS") {
		t.Errorf("with NO_COLOR: %q", screen)
	}
	bar := `\d of 7 operations \[[#-]+\] \d+%, [\d.]+ units/s, \w+ left`
	screen = onTerminal(t, "NO_COLOR=1", "check ttf --engine enum --ops 7 --timeout 2m", bar)
	if !strings.Contains(screen, "\r\x1b[KINCOMPLETE: ttf: the search was interrupted") {
		t.Errorf("the bar was not removed: %q", screen)
	}
	screen = onTerminal(t, "NO_COLOR=1", "check ttf --engine enum --ops 7 --timeout 1.5s --quiet", "")
	if strings.Contains(screen, "units/s") {
		t.Errorf("with --quiet: %q", screen)
	}
}

func TestReplayObeysCtrlC(t *testing.T) {
	dir := t.TempDir()
	pipe := filepath.Join(dir, "scenario.json")
	must(0, syscall.Mkfifo(pipe, 0o600))
	p := start(t, dir, "replay", "ttf", pipe, "--json")
	// Opening waits for otcheck to do so, and it then waits for a scenario that never comes.
	writer := must(os.OpenFile(pipe, os.O_WRONLY, 0))
	defer func() { _ = writer.Close() }()
	must(0, p.Process.Signal(os.Interrupt))
	if r := p.result(t); r.exitCode != 3 || r.Verdict != "incomplete" {
		t.Errorf("got %+v", r)
	}
}
