package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"otcheck/internal/test/testenv"
)

// TestDocs runs each page's console blocks in a new folder, and checks the output, in which a line
// "..." stands for any others. A block that starts with a comment naming a file is saved there.
func TestDocs(t *testing.T) {
	blocks, fileName := regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```"), regexp.MustCompile(`^(?:#|//) (\S+\.\w+)\n`)
	for _, page := range pages() {
		t.Run(filepath.Base(page), func(t *testing.T) {
			dir := t.TempDir()
			for _, block := range blocks.FindAllStringSubmatch(string(must(os.ReadFile(page))), -1) {
				if name := fileName.FindStringSubmatch(block[2]); name != nil {
					if block[1] == "js" {
						testenv.Program(t, "node")
					}
					writeFile(dir, name[1], block[2])
				} else if block[1] == "console" {
					runSession(t, dir, block[2])
				}
			}
		})
	}
}

func pages() []string {
	return append(must(filepath.Glob(testenv.Path("docs", "*.md"))), testenv.Path("README.md"))
}

func runSession(t *testing.T, dir, session string) {
	for _, exchange := range regexp.MustCompile(`(?m)^\$ `).Split(session, -1)[1:] {
		command, want, _ := strings.Cut(exchange, "\n")
		pattern := regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(want), `\.\.\.`+"\n", `(.*\n)*`) + "$")
		if got := output(t, dir, command); !pattern.MatchString(got) {
			t.Errorf("%s printed:\n%s", command, got)
		}
	}
}

func output(t *testing.T, dir, command string) string {
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "sh"), "-c", command)
	cmd.Dir, cmd.Stderr = dir, t.Output()
	printed, _ := cmd.Output()
	return string(printed)
}

func TestReadmeCommands(t *testing.T) {
	readme, dir := string(must(os.ReadFile(testenv.Path("README.md")))), t.TempDir()
	command := func(pattern string) string { return regexp.MustCompile(pattern).FindString(readme) }
	t.Setenv("GOBIN", dir)
	for _, script := range []string{command("go run .*"), command("go install .*") + "\ncd $GOBIN && ./otcheck check ressel"} {
		if got := output(t, testenv.Path(), script); !strings.HasPrefix(got, "FAILS: ressel: replicas diverge (3 operations") {
			t.Errorf("%s printed:\n%s", script, got)
		}
	}
	output(t, dir, "mkdir docs; "+command("otcheck check [^`]* --svg [^`]*"))
	if picture := filepath.Join("docs", "false-tie.svg"); string(must(os.ReadFile(filepath.Join(dir, picture)))) != string(must(os.ReadFile(testenv.Path(picture)))) {
		t.Error("the README's picture is out of date; run the command below it")
	}
}

func TestLinksInDocsLeadSomewhere(t *testing.T) {
	for _, page := range pages() {
		for _, link := range regexp.MustCompile(`\]\(([^):#]+)[#)]`).FindAllStringSubmatch(string(must(os.ReadFile(page))), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s: %v", filepath.Base(page), err)
			}
		}
	}
}
