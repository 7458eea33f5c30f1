package sandbox

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

func options() *syntax.FileOptions { return &syntax.FileOptions{Set: true, TopLevelControl: true} }

// wrap makes a function f of statements that "; " separates.
func wrap(body string) string { return "def f():\n  " + strings.ReplaceAll(body, "; ", "\n  ") + "\n" }

func guarded(t *testing.T, body string) starlark.Value {
	t.Helper()
	resolved, err := options().Parse("test.star", wrap(body), 0)
	if err != nil {
		t.Fatal(err)
	}
	names := Names()
	if err := resolve.File(resolved, names.Has, starlark.Universe.Has); err != nil {
		t.Fatal(err)
	}
	file, _ := options().Parse("test.star", wrap(body), 0)
	Guard(file, resolved)
	program, err := starlark.FileProgram(file, names.Has)
	if err != nil {
		t.Fatal(err)
	}
	globals, err := program.Init(new(starlark.Thread), names)
	if err != nil {
		t.Fatal(err)
	}
	return globals["f"]
}

func TestGuardsChangeNoResult(t *testing.T) {
	for _, body := range []string{
		"x = [1]; y = x; x += (2, 3); x *= 2; return x, y",
		"d = {1: 2}; e = d; d |= {3: 4}; return e",
		"s = set([1]); t = s; s |= set([2]); s -= set([1]); s ^= set([5]); return s, t",
		"log = []; d = {0: 'a'}; k = lambda: log.append(1) or 0; d[k()] += 'b'; (d[k()]) *= 2; return d, log",
		"x = -7; y = 2; x %= y; y <<= 70; return x, y, y // x, y - y, y * y, y & y",
		"x = 5; return x in range(1, 9, 2), x not in [5], 'a' in 'ab', (1, x) < (1, 6), x == 5.0",
		"range = lambda n: [n]; return 3 in range(3)",
		"return '%s %d' % ([1], 2), '{} {k}'.format(1, k = 2), '-'.join(['a', 'b']).replace('-', '+')",
		"g = lambda *args, k = [1][0], **named: (args, k, named); return g(*[1, 2][::-1], **{'z': 3})",
		"return sorted([1, 3, 2], key = lambda n: -n), sorted([1, 2], lambda n: -n), max([1, 2], key = str)",
		"l = []; put = getattr(l, 'append'); put(1); return l, put, len, type(len)",
		"return {(k, k): [v for v in 'ab'.elems() if k] for k in range(2)}",
		"return [1] + (2,)",
		"x = None; return x < x",
		"return {}[[1]]",
		"return [].pop()",
	} {
		plain, err := starlark.ExecFileOptions(options(), new(starlark.Thread), "test.star", wrap(body), nil)
		if err != nil {
			t.Fatal(err)
		}
		want := fmt.Sprint(starlark.Call(new(starlark.Thread), plain["f"], nil, nil))
		if got := fmt.Sprint(newSession(false).Call(guarded(t, body))); got != want {
			t.Errorf("%s: got %s, want %s", body, got, want)
		}
	}
}

func TestGuardsTakeNoSteps(t *testing.T) {
	const body = "d = {}; n = 3; for i in range(100):;   d[i] = [i * n, i < n][:1];   d.get(i)"
	plain, _ := starlark.ExecFileOptions(options(), new(starlark.Thread), "test.star", wrap(body), nil)
	thread := new(starlark.Thread)
	_, err := starlark.Call(thread, plain["f"], nil, nil)
	s := newSession(false)
	if _, guardedErr := s.Call(guarded(t, body)); err != nil || guardedErr != nil || s.Thread.Steps != thread.Steps {
		t.Errorf("%d steps and %v, but %d and %v without guards", s.Thread.Steps, guardedErr, thread.Steps, err)
	}
}

// Each body would take gigabytes or years. A small allowance keeps the test itself small.
func TestRunawayValuesAreRefused(t *testing.T) {
	const (
		often  = "; for i in range(60):;   "
		shared = "t = (0,); for i in range(60):;   t = (t, t); "
		wide   = "s = 'x' * 1000; l = [s] * 50; "
	)
	for _, body := range []string{
		"l = [0]" + often + "l.extend(l)",
		"l = [0]; grow = getattr(l, 'ext' + 'end')" + often + "grow(l)",
		"l = [0]" + often + "l += l",
		"l = [[0]]" + often + "l[0] *= 2",
		"s = 'ab'" + often + "s = s + s",
		"s = 'ab'" + often + "s = s.replace('a', s)",
		"s = 'ab'" + often + "s = s.join([s, s])",
		"s = 'ab'" + often + "s = '%s%s' % (s, s)",
		"s = 'ab'" + often + "s = '{0}{0}'.format(s)",
		"s = 'ab'" + often + "s = repr([s, s])",
		"n = 3" + often + "n *= n",
		"n = 3; for i in range(9000):;   n = n + n",
		"n = 3" + often + "n = n << 500",
		"return int('9' * 3000)",
		"return list(range(1 << 40))",
		"l = [0] * 9000; return [l[:] for i in l]",
		"l = [0] * 9000; g = lambda *all: all; return [g(*l) for i in l]",
		"l = [0] * 9000; return [set(l) for i in l]",
		wide + "return (s * 99).replace('', s)",
		wide + "print(sep = s * 99, *l * 9)",
		"l = []; l.append(l); return str(l)",
		shared + "return str(t)",
		shared + "return {t: 1}",
		shared + "return {}[t]",
		shared + "return {}.get(t)",
		shared + "return t in set()",
		shared + "return t == t",
		shared + "return set([t])",
		shared + "return '%s' % [t]",
		shared + "return sorted([1, 2], key = lambda n: t)",
		shared + "fail(t)",
	} {
		s := newSession(true)
		s.meter.left = quickWork
		_, err := s.Call(guarded(t, body))
		limited := errors.Is(err, errWork) || errors.Is(err, errBits) || errors.Is(err, errElements) ||
			errors.Is(err, errNesting) || strings.Contains(fmt.Sprint(err), "a range of")
		if !limited {
			t.Errorf("%s: got %.100v", body, err)
		}
	}
}

func TestFreezeEndsOnSharedAndCircularValues(t *testing.T) {
	for body, want := range map[string]error{
		"l = []; l.append(l); return l":                                        nil,
		"t = (0,); for i in range(60):;   t = (t, t); return [t]":              errWork,
		"def g():;   return g; return g":                                       errNesting,
		"g = len; for i in range(60):;   g = lambda x = g, y = g: 0; return g": errWork,
	} {
		s := newSession(true)
		s.meter.left = quickWork
		value, _ := s.Call(guarded(t, body))
		if err := Freeze(s.Thread, value); !errors.Is(err, want) {
			t.Errorf("%s: got %v", body, err)
		}
	}
}

func TestOnlySlowJobsStopWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	runner := NewRunner(ctx)
	run := func(body string) (starlark.Value, error) {
		f := guarded(t, body)
		return Run(runner, func(s *Session) (starlark.Value, error) { return s.Call(f) })
	}
	const slow = "return len([i for i in range(50000)])"
	if got, err := run(slow); err != nil || got.String() != "50000" {
		t.Errorf("got %v, %v", got, err)
	}
	never := make(chan struct{})
	defer close(never)
	_, err := RunAside(runner, func(*Session) (int, error) {
		cancel()
		<-never
		return 0, nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("a job that hangs: got %v", err)
	}
	if _, err := run("return [i for i in range(1000)]"); !errors.Is(err, context.Canceled) {
		t.Errorf("a long job: got %v", err)
	}
	if _, err := run("return 1"); err != nil {
		t.Errorf("a short job: got %v", err)
	}
}
