package enum

// A charSet has a bit for each character, by its number. Most searches need only one word, and are
// quicker for it.
type charSet interface{ narrowSet | wideSet }

type (
	narrowSet [1]uint64
	wideSet   [maxChars / wordBits]uint64
)

const (
	wordBits = 64
	// maxChars is how many numbers a byte has.
	maxChars = 256
)

func has[S charSet](s S, char uint8) bool { return s[char/wordBits]>>(char%wordBits)&1 == 1 }

func with[S charSet](s S, char uint8) S {
	s[char/wordBits] |= 1 << (char % wordBits)
	return s
}

func union[S charSet](a, b S) S {
	for i := range len(a) {
		a[i] |= b[i]
	}
	return a
}

func minus[S charSet](a, b S) S {
	for i := range len(a) {
		a[i] &^= b[i]
	}
	return a
}

func overlap[S charSet](a, b S) bool {
	var common uint64
	for i := range len(a) {
		common |= a[i] & b[i]
	}
	return common != 0
}
