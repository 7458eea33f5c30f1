#!/bin/sh
# A user's script for release 0.1 (commit 90844a1): every command, every flag that needs no other
# program, and every exit code. It writes into the working directory. results/ holds what that
# release wrote; never record it again with a later one.
set -u
here=$(dirname "$0")

# expect CODE FILE ARGUMENT...
expect() {
  want=$1 file=$2
  shift 2
  otcheck "$@" >"$file" 2>stderr.txt
  got=$?
  [ "$got" = "$want" ] || { echo "otcheck $*: exit code $got, want $want"; cat stderr.txt; exit 1; }
}

expect 0 list.json list --json
expect 0 mine.star show ressel
expect 0 version.txt --version
expect 0 help.txt help check

expect 1 fails.json check mine.star --json --save scenario.json --html page.html --svg picture.svg --quiet
expect 1 invalid.json check ellis --engine concrete --ops 2 --json
expect 1 server.json check sun --control server --workers 1 --timeout 10m --json
expect 1 dopt.json check ttf --control dopt --engine enum --json
expect 1 strings.json check sun-string --max-len 3 --alphabet 3 --sites 2 --ops 2 --doc-len 1 --json
expect 1 count.json check ressel --iter 1,1,1 --deps none --window 6 --count --json
expect 0 holds.json check imine --iter 2,1 --deps 0:2 --without symmetry,listeners,merging,packing,memo,proofs --json
expect 0 proved.json check ttf --doc-len any --json
expect 0 sat.json check imine --ops 2 --engine sat --dimacs queries --adapter-timeout 5s --json
expect 1 several.json check sun ttf --ops 2 --json
expect 3 timeout.txt check ttf --engine enum --ops 20 --timeout 100ms
expect 2 usage.txt check nonesuch
expect 2 usage.txt check ressel --ops 0

expect 0 shard.txt check imine --ops 3 --engine enum --state run --shard 1/2
expect 3 unmerged.json merge run --json
expect 0 shard.txt check imine --ops 3 --engine enum --state run --shard 2/2
expect 0 merged.json merge run --json

expect 1 prove-fails.json prove ressel --json
expect 0 prove-holds.json prove ttf --json
expect 3 prove-unknown.json prove imine --ops 3 --json
expect 0 compare.json compare sun --ops 2 --json

expect 1 replay.json replay ressel scenario.json --json
expect 0 replay-holds.json replay ttf - --control peer --json <scenario.json
expect 1 replay-server.json replay sun server.json --json
expect 1 replay-blank.json replay ellis-le "$here/../scenarios/paper-ellis.json" --json
expect 1 test.js replay ressel scenario.json --emit-test js
expect 1 test.go.txt replay ressel scenario.json --emit-test go

for file in page.html picture.svg test.js test.go.txt; do
  [ -s "$file" ] || { echo "$file is empty"; exit 1; }
done
