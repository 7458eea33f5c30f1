package main

import (
	"crypto/rand"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"otcheck/internal/sys/child"
	"otcheck/internal/test/testenv"
)

// killsTask3 stands in for otcheck on the cluster. The first time, task 3 is killed once it has
// recorded something, and goes back into the queue.
const killsTask3 = `#!/bin/sh
[ "$SLURM_ARRAY_TASK_ID" = 3 ] && [ -z "$SLURM_RESTART_COUNT" ] || exec %[1]q "$@" --json
%[1]q "$@" &
until grep -qs index run/shard-3-of-*.units; do :; done
kill -KILL $!
scontrol requeue "$SLURM_JOB_ID"
sleep 1000
`

func TestDocumentedSlurmCommand(t *testing.T) {
	if os.Getenv("OTCHECK_OWN_NETWORK") == "" {
		rerunOnOwnNetwork(t)
		return
	}
	dir := t.TempDir()
	startSlurm(t, t.TempDir())
	writeFile(dir, "otcheck", fmt.Sprintf(killsTask3, must(exec.LookPath("otcheck"))))
	manual := string(must(os.ReadFile(testenv.Path("docs", "long-runs.md"))))
	command := regexp.MustCompile("(?s)```sh\n(sbatch .*?)```").FindStringSubmatch(manual)[1]
	shell(t, dir, "PATH=$PWD:$PATH\n"+command)
	eventually(t, "the queue is empty", func() bool {
		// Slurm would hold a requeued task back for two minutes.
		held := shell(t, dir, `squeue -h -o '%i %r' | awk '$2 == "BeginTime" { print $1 }'`)
		for job := range strings.FieldsSeq(held) {
			shell(t, dir, "scontrol update StartTime=now JobId="+job+" || true")
		}
		return shell(t, dir, "squeue -h") == ""
	})
	search := regexp.MustCompile(`otcheck (check .*) --state`).FindStringSubmatch(command)[1]
	want := runJSON(t, dir, search)
	sameAnswer(t, "merge", runJSON(t, dir, "merge run"), want)
	if merged := shell(t, dir, "cat verdict.txt"); !strings.Contains(merged, `"verdict":"holds"`) {
		t.Errorf("the merge job printed %s", merged)
	}
	tries := must(filepath.Glob(filepath.Join(dir, "run", "shard-3-of-*.units")))
	if recorded := len(records(filepath.Join(dir, "run"))); len(tries) != 2 || recorded != want.Stats.Units {
		t.Errorf("task 3 ran %d times, and %d units have %d records", len(tries), want.Stats.Units, recorded)
	}
}

// rerunOnOwnNetwork keeps the test's Slurm apart from any that the machine is part of.
func rerunOnOwnNetwork(t *testing.T) {
	for _, program := range []string{"slurmctld", "slurmd", "sbatch", "munged", "ip"} {
		testenv.Program(t, program)
	}
	if os.Geteuid() != 0 {
		testenv.Missing(t, "root, to run Slurm")
	}
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), "OTCHECK_OWN_NETWORK=1")
	cmd.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET | syscall.CLONE_NEWUTS}
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}

func shell(t *testing.T, dir, script string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "sh", "-ec", script)
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", script, err, output)
	}
	return strings.TrimSpace(string(output))
}

func startSlurm(t *testing.T, dir string) {
	must(0, syscall.Sethostname([]byte("localhost")))
	// Slurm's resolver wants an address on something other than the loopback device.
	shell(t, dir, `
		ip link set lo up
		ip link add near type veth peer name far
		ip address add 198.51.100.1/30 dev near
		ip link set near up
		chmod 755 . ..`)
	settings := strings.Fields(strings.ReplaceAll(`
		ClusterName=otcheck SlurmctldHost=localhost(127.0.0.1) SlurmUser=root AuthInfo=socket=@/socket
		StateSaveLocation=@/controller SlurmctldPidFile=@/controller.pid SlurmdSpoolDir=@/node SlurmdPidFile=@/node.pid
		MpiDefault=none ProctrackType=proctrack/linuxproc TaskPlugin=task/none SlurmdParameters=config_overrides
		SelectType=select/cons_tres SelectTypeParameters=CR_CPU
		SchedulerParameters=batch_sched_delay=0,sched_interval=1`, "@", dir))
	settings = append(settings,
		"NodeName=localhost NodeAddr=127.0.0.1 CPUs=4", "PartitionName=main Nodes=ALL Default=YES")
	t.Setenv("SLURM_CONF", writeFile(dir, "slurm.conf", strings.Join(settings, "\n")+"\n"))
	writeFile(dir, "key", rand.Text()+rand.Text())
	var log child.Tail
	t.Cleanup(func() { t.Log("last in Slurm's log" + log.LastLine()) })
	daemon := func(line string) {
		words := strings.Fields(strings.ReplaceAll(line, "@", dir))
		cmd := child.Command(t.Context(), words[0], words[1:]...)
		cmd.Stdout, cmd.Stderr = &log, &log
		ended := must(child.Start(cmd))
		t.Cleanup(func() { t.Log(words[0], "ended:", <-ended) })
	}
	daemon("munged --foreground --force --key-file=@/key --socket=@/socket --pid-file=@/munge.pid --seed-file=@/seed")
	eventually(t, "munge listens", func() bool { _, err := os.Stat(filepath.Join(dir, "socket")); return err == nil })
	daemon("slurmctld -D")
	daemon("slurmd -D")
	eventually(t, "the node is idle", func() bool { return shell(t, dir, "sinfo -h -o %t 2>&1 || true") == "idle" })
}
