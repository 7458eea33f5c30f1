package model

import (
	"strconv"
	"strings"
)

// Number writes n with commas between groups of three digits.
func Number[N int | uint64](n N) string {
	digits := strconv.FormatUint(uint64(n), 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Plural writes n and the noun, in the plural unless n is 1.
func Plural[N int | uint64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	} else if stem, ok := strings.CutSuffix(noun, "y"); ok && !strings.HasSuffix(stem, "a") {
		return Number(n) + " " + stem + "ies"
	}
	return Number(n) + " " + noun + "s"
}
