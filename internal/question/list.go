package question

import "encoding/binary"

// A List holds questions with different keys. There can be millions, so each is packed into about two
// bytes for a step, and only the part in hand is unpacked.
type List struct {
	packed []byte
	// starts says where each question begins.
	starts []int
}

// Len is the number of questions.
func (l *List) Len() int { return len(l.starts) }

// Part returns one of the slices that together make up the list.
func (l *List) Part(part, parts int) []Question {
	var questions []Question
	for _, start := range l.starts[l.Len()*part/parts : l.Len()*(part+1)/parts] {
		graph := unpack(l.packed[start:])
		questions = append(questions, Question{Graph: graph, Key: graph.Key()})
	}
	return questions
}

// A lister makes a List.
type lister struct {
	list   List
	listed map[Key]struct{}
}

func newLister() *lister { return &lister{listed: map[Key]struct{}{}} }

// add lists the question about the graph's tips, unless it has been.
func (l *lister) add(g Graph, key Key) {
	if _, known := l.listed[key]; known {
		return
	}
	l.listed[key] = struct{}{}
	l.list.starts = append(l.list.starts, len(l.list.packed))
	l.list.packed = pack(l.list.packed, g.Cut(g.Tips...))
}

// finish returns a list that does not keep the keys alive.
func (l *lister) finish() *List {
	list := l.list
	return &list
}

func pack(packed []byte, g Graph) []byte {
	write := func(numbers ...int32) {
		for _, n := range numbers {
			packed = binary.AppendUvarint(packed, uint64(n))
		}
	}
	write(int32(g.Ops), int32(len(g.Steps)))
	for _, step := range g.Steps {
		write(step.A, step.B)
	}
	write(int32(len(g.Tips)))
	write(g.Tips...)
	write(int32(len(g.Twins)))
	for _, twins := range g.Twins {
		write(twins[:]...)
	}
	return packed
}

func unpack(packed []byte) Graph {
	read := func() int32 {
		n, size := binary.Uvarint(packed)
		packed = packed[size:]
		return int32(n)
	}
	g := Graph{Ops: int(read())}
	for range read() {
		g.Steps = append(g.Steps, Step{A: read(), B: read()})
	}
	for range read() {
		g.Tips = append(g.Tips, read())
	}
	for range read() {
		g.Twins = append(g.Twins, [2]int32{read(), read()})
	}
	return g
}
