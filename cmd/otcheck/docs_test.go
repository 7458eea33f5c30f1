package main

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"otcheck/internal/test/testenv"
)

var (
	fencedBlock = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```")
	savedAs     = regexp.MustCompile(`^(?:#|//) (\S+\.\w+)\n`)
	statedExit  = regexp.MustCompile(` # .*exits (\d)`)
	statedSlow  = regexp.MustCompile(` +# .*takes .*`)
)

// TestDocs runs each page's commands in a new folder that has the project's testdata and examples.
//
//   - A block that starts with a comment naming a file is saved under that name.
//   - In a console block, a command follows "$ " and its output follows it. A line "..." stands for
//     any others. In a sh block, each line that starts with otcheck is run.
//   - A command exits 0, unless it ends with a comment such as "# exits 1".
//   - One with a comment such as "# takes 2 min" is only started, and may be incomplete.
func TestDocs(t *testing.T) {
	for _, page := range pages(testenv.Path()) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			text := readText(page)
			dir := folderFor(t, text)
			for _, block := range fencedBlock.FindAllStringSubmatch(text, -1) {
				runBlock(t, dir, block[1], block[2])
			}
		})
	}
}

func pages(root string) []string {
	return append(must(filepath.Glob(filepath.Join(root, "docs", "*.md"))), filepath.Join(root, "README.md"))
}

func readText(path string) string { return string(must(os.ReadFile(path))) }

func folderFor(t *testing.T, page string) string {
	dir := t.TempDir()
	links := []string{testenv.Path("testdata"), testenv.Path("examples")}
	if regexp.MustCompile(`(?m)^(\$ )?otcheck .*(npm:|\.[cm]?[jt]s\b)`).MatchString(page) {
		links = append(links, filepath.Join(testenv.Packages(t, "npm"), "node_modules"))
	}
	if regexp.MustCompile(`(?m)^(\$ )?otcheck .*python3`).MatchString(page) {
		testenv.Program(t, "python3")
	}
	for _, solver := range regexp.MustCompile(`(?m)^(?:\$ )?otcheck .*--solver (\w+)`).FindAllStringSubmatch(page, -1) {
		testenv.Program(t, solver[1])
	}
	for _, target := range links {
		must(0, os.Symlink(target, filepath.Join(dir, filepath.Base(target))))
	}
	return dir
}

func runBlock(t *testing.T, dir, language, block string) {
	block = strings.ReplaceAll(block, "\\\n", "")
	if name := savedAs.FindStringSubmatch(block); name != nil {
		writeFile(dir, name[1], block)
		return
	}
	switch language {
	case "sh":
		for line := range strings.SplitSeq(block, "\n") {
			if strings.HasPrefix(line, "otcheck ") {
				runCommand(t, dir, line, "...\n")
			}
		}
	case "console":
		for _, exchange := range regexp.MustCompile(`(?m)^\$ `).Split(block, -1)[1:] {
			command, want, _ := strings.Cut(exchange, "\n")
			runCommand(t, dir, command, want)
		}
	}
}

func runCommand(t *testing.T, dir, command, want string) {
	wantCode := 0
	if stated := statedExit.FindStringSubmatch(command); stated != nil {
		wantCode = must(strconv.Atoi(stated[1]))
	}
	slow := statedSlow.MatchString(command)
	got, code := runShell(t, dir, statedSlow.ReplaceAllString(command, " --timeout 0.3s"))
	if slow && code == int(exitIncomplete) {
		return
	}
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(want), `\.\.\.`+"\n", `(.*\n)*`) + "$"
	if code != wantCode || !regexp.MustCompile(pattern).MatchString(got) {
		t.Errorf("%s\nexited %d, and printed:\n%s", command, code, got)
	}
}

func runShell(t *testing.T, dir, command string) (output string, exitCode int) {
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "sh"), "-c", command)
	cmd.Dir = dir
	cmd.Stderr = t.Output()
	printed, err := cmd.Output()
	return string(printed), exitCodeOf(err)
}

const resselFails = "FAILS: ressel: replicas diverge (3 operations"

func TestReadmeCommands(t *testing.T) {
	readme := readText(testenv.Path("README.md"))
	command := func(pattern string) string { return regexp.MustCompile(pattern).FindString(readme) }
	dir := t.TempDir()
	t.Setenv("GOBIN", dir)
	installed := command("go install .*") + "\ncd $GOBIN && ./otcheck check ressel"
	for _, script := range []string{command("go run .*"), installed} {
		if got, code := runShell(t, testenv.Path(), script); code != 1 || !strings.HasPrefix(got, resselFails) {
			t.Errorf("%s exited %d, and printed:\n%s", script, code, got)
		}
	}
	runShell(t, dir, "mkdir docs; "+command("otcheck check [^`]* --svg [^`]*"))
	picture := filepath.Join("docs", "false-tie.svg")
	if readText(filepath.Join(dir, picture)) != readText(testenv.Path(picture)) {
		t.Error("the README's picture is out of date; run the command below it")
	}
}

func TestLinksInDocsLeadSomewhere(t *testing.T) { checkLinks(t, testenv.Path()) }

func checkLinks(t *testing.T, root string) {
	link := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	for _, page := range pages(root) {
		prose := fencedBlock.ReplaceAllString(readText(page), "")
		for _, parts := range link.FindAllStringSubmatch(prose, -1) {
			target := filepath.Join(filepath.Dir(page), cmp.Or(parts[1], filepath.Base(page)))
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", filepath.Base(page), err)
			} else if anchor := parts[2]; anchor != "" && !anchors(readText(target))[anchor] {
				t.Errorf("%s: %s has no heading for #%s", filepath.Base(page), filepath.Base(target), anchor)
			}
		}
	}
}

// anchors names a page's headings as GitHub does: "## TP1, in short" is tp1-in-short.
func anchors(page string) map[string]bool {
	punctuation := regexp.MustCompile(`[^\pL\pN _-]`)
	found := map[string]bool{}
	for line := range strings.SplitSeq(fencedBlock.ReplaceAllString(page, ""), "\n") {
		if strings.HasPrefix(line, "#") {
			heading := strings.ToLower(strings.TrimLeft(line, "# "))
			found[strings.ReplaceAll(punctuation.ReplaceAllString(heading, ""), " ", "-")] = true
		}
	}
	return found
}
