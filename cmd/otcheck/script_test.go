package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"otcheck/internal/test/testenv"
)

// TestMain also puts otcheck on PATH, for every test of this package.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"otcheck": main}) }

// TestScripts runs testdata/scripts. OTCHECK_UPDATE=1 rewrites the expected output in them.
func TestScripts(t *testing.T) {
	files, _ := filepath.Glob(testenv.Path("testdata", "scripts", "*.txtar"))
	for _, file := range files {
		t.Run(strings.TrimSuffix(filepath.Base(file), ".txtar"), func(t *testing.T) {
			modules := requireNeeds(t, file)
			testscript.Run(t, testscript.Params{
				Files: []string{file}, UpdateScripts: os.Getenv("OTCHECK_UPDATE") != "",
				Cmds: map[string]func(*testscript.TestScript, bool, []string){
					"exits": exits, "refuses": refuses, "mask": mask, "fits": fits,
				},
				Setup: func(env *testscript.Env) error {
					env.Setenv("ROOT", testenv.Path())
					env.Setenv("SCENARIOS", testenv.Path("testdata", "scenarios"))
					env.Setenv("HOME", os.Getenv("HOME")) // go and python3 keep their caches there
					env.Setenv("GOCACHE", os.Getenv("GOCACHE"))
					if modules == "" {
						return nil
					}
					return os.Symlink(modules, filepath.Join(env.WorkDir, "node_modules"))
				},
			})
		})
	}
}

// requireNeeds reads a script's "# needs:" line, of programs and npm folders, and returns the
// node_modules that it asks for.
func requireNeeds(t *testing.T, file string) (modules string) {
	needs := regexp.MustCompile(`(?m)^# needs: (.*)`).FindStringSubmatch(string(must(os.ReadFile(file))))
	if needs == nil {
		return ""
	}
	for need := range strings.FieldsSeq(needs[1]) {
		if strings.HasPrefix(need, "npm") {
			modules = filepath.Join(testenv.Packages(t, need), "node_modules")
		} else {
			testenv.Program(t, need)
		}
	}
	return modules
}

func exitCodeOf(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	}
	return must(0, err)
}

// exits CODE ARGUMENT... runs otcheck, and checks the exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	if code := exitCodeOf(ts.Exec("otcheck", args[1:]...)); strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// refuses TEXT ARGUMENT... expects exit code 2, and nothing but one line of error with that text.
func refuses(ts *testscript.TestScript, _ bool, args []string) {
	exits(ts, false, slices.Concat([]string{"2"}, args[1:]))
	message := ts.ReadFile("stderr")
	if !strings.Contains(message, args[0]) || strings.Count(message, "\n") != 1 || ts.ReadFile("stdout") != "" {
		ts.Fatalf("want one line with %q", args[0])
	}
}

// mask PATTERN hides what varies from run to run in the standard output.
func mask(ts *testscript.TestScript, _ bool, args []string) {
	masked := regexp.MustCompile("(?m)"+args[0]).ReplaceAllString(ts.ReadFile("stdout"), "*")
	must(ts.Stdout().Write([]byte(masked)))
}

// fits checks that the standard output suits a plain screen of 80 columns.
func fits(ts *testscript.TestScript, _ bool, _ []string) {
	if problem := screenProblem(ts.ReadFile("stdout")); problem != "" {
		ts.Fatalf("%s", problem)
	}
}
