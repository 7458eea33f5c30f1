package search

import (
	"fmt"
	"strconv"
	"strings"

	"otcheck/internal/engine/work"
)

// MaxShards bounds the n of --shard i/n.
const MaxShards = 100_000

// A Shard is part Index, from 1, of Count. The zero Shard is everything.
type Shard struct{ Index, Count int }

// owner scatters the units, because neighbours' costs follow patterns that a stride could lock on to.
func (s Shard) owner(u work.Unit) int {
	if s.Count < 2 {
		return s.Index
	}
	round := uint64(u.Index/s.Count+u.Ops) * 0x9e3779b97f4a7c15
	return (u.Index+int(round>>40))%s.Count + 1
}

// ParseShard reads the value of --shard.
func ParseShard(text string) (Shard, error) {
	left, right, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(strings.TrimSpace(left))
	count, errCount := strconv.Atoi(strings.TrimSpace(right))
	if errIndex != nil || errCount != nil || index < 1 || index > count || count > MaxShards {
		return Shard{}, fmt.Errorf("--shard %.64q: give i/n with i from 1 to n, such as 1/16, and n at most %d", text, MaxShards)
	}
	return Shard{index, count}, nil
}
