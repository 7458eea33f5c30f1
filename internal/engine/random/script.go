package random

import (
	"math"
	"math/rand/v2"
	"slices"

	"otcheck/internal/bounds"
	"otcheck/internal/model"
	"otcheck/internal/trace"
)

// A script is a scenario in a form that stays possible whatever is cut out of it. It holds wishes, such
// as what a site would like to have seen, and the trace set is the nearest one that the control allows.
type script struct {
	document int
	sites    int
	// moves are in an order in which they can be made. Under a server, that is the server's order.
	moves []move
	// arrivals gives, for each site, the names of the moves in the order in which it would like them.
	arrivals [][]int
	mix      uint32
}

// A move is one operation of a script.
type move struct {
	// name stays as it is when other moves are cut.
	name int
	site int
	// sees names the earlier moves that the site has executed. It has also executed what those imply.
	sees trace.Set
	// share selects the move's fresh letters, under a list property.
	share int
	// parts are the edits. If there are none yet, count edits are drawn from seed.
	parts []model.Edit
	seed  uint32
	count int
	// swap, if set, changes one of the parts when the script is next played.
	swap *swap
}

// A swap replaces a part by an entry of the menu from which that part was taken.
type swap struct{ part, entry int }

// clone returns a copy whose moves may be changed. Their parts may be replaced, but not written to.
func (s script) clone() script {
	s.moves = slices.Clone(s.moves)
	return s
}

// limits narrow the bounds, in the search for a smaller failure.
type limits struct {
	ops, documents int
	// like is a failing script. Half of the samples take its mix, since that has led to a failure before.
	like *script
}

// Samples come in blocks, which share a document, a mix, and a pool of operations for each site. Making
// an operation costs as much as transforming it, and a pool of 16 gives 256 pairs for the price of 32.
// The first samples stand alone, for a common bug is met sooner on more documents. They are fewer where
// each edit is picked from a list, which makes it a hundred times as costly.
const (
	aloneIfDrawn  = 1 << 13
	aloneIfListed = 1 << 9
	blockSize     = 256
	poolSize      = 16
)

func samplesAlone(system model.System, b bounds.Bounds) int {
	if b.EditsPerOp() == 1 {
		return math.MaxInt // a single edit is cheap
	}
	if drawer, ok := system.(model.Drawer); ok && drawer.Draws() {
		return aloneIfDrawn
	}
	return aloneIfListed
}

// draw returns one sample.
func (e *Engine) draw(within limits, round uint64, number int) script {
	const roundShift = 48
	block := number
	if number >= e.samplesAlone {
		block -= number % blockSize
	}
	shared := rand.New(rand.NewPCG(scramble(e.seed), scramble(round<<roundShift|uint64(block))))
	s := script{document: e.shelves.draw(shared, within.documents), mix: shared.Uint32()}
	if within.like != nil && shared.IntN(2) == 0 {
		s.mix = within.like.mix
	}
	// A long operation holds the short ones, and meets more of the others. So most scenarios have only those.
	const mixedOneIn = 3
	hasShort := shared.IntN(mixedOneIn) == 0
	pool := shared.Uint64()

	chance := rand.New(rand.NewPCG(pool, scramble(uint64(number))))
	if e.bounds.Fixed() {
		s.sites = e.bounds.Sites
		s.moves = e.fixedMoves(chance)
	} else {
		s.sites = e.bounds.MinSites() + chance.IntN(e.bounds.Sites-e.bounds.MinSites()+1)
		s.moves = e.drawMoves(chance, s.sites, drawOps(chance, within.ops))
	}
	for i, share := range chance.Perm(len(s.moves)) {
		m := &s.moves[i]
		m.share = share
		m.seed = chance.Uint32()
		if !slices.ContainsFunc(s.moves[:i], func(earlier move) bool { return earlier.site == m.site }) {
			m.seed = uint32(scramble(pool + uint64(m.site*poolSize+chance.IntN(poolSize))))
		}
		m.count = e.bounds.EditsPerOp()
		if hasShort {
			m.count = 1 + int(m.seed%uint32(m.count))
		}
	}
	if !e.rules.HasServer() {
		for range s.sites {
			s.arrivals = append(s.arrivals, chance.Perm(len(s.moves)))
		}
	}
	return s
}

// scramble makes neighbouring numbers unlike, as the seeds of a generator should be.
func scramble(n uint64) uint64 {
	const odd = 0x9e3779b97f4a7c15
	for range 3 {
		n = (n ^ n>>31) * odd
	}
	return n ^ n>>32
}

// drawOps gives most samples two operations. Those cost least, and any bug in TP1 needs no more.
func drawOps(chance *rand.Rand, most int) int {
	const pair = 2
	const loneOneIn = 64
	const longerOneIn = 3
	switch {
	case most < pair || chance.IntN(loneOneIn) == 0:
		return 1
	case chance.IntN(longerOneIn) > 0:
		return pair
	}
	return pair + chance.IntN(most-pair+1)
}

// drawMoves shares the operations out, and chooses what each has seen. Scenarios range from those in
// which no message arrives in time to those in which most do.
func (e *Engine) drawMoves(chance *rand.Rand, sites, ops int) []move {
	promptness := chance.Float64() * chance.Float64()
	made := make([]int, sites)
	moves := make([]move, ops)
	for i := range moves {
		isSpent := func(site int) bool { return e.bounds.Iter != nil && made[site] >= e.bounds.Iter[site] }
		site := chance.IntN(sites)
		// A site that goes on alone meets nobody, so it mostly gives way.
		for tries := 0; isSpent(site) || made[site] == i && i > 0 && tries < 3; tries++ {
			site = chance.IntN(sites)
		}
		made[site]++
		moves[i] = move{name: i, site: site}
		for earlier := range i {
			if chance.Float64() < promptness/float64(1+i/4) {
				moves[i].sees = moves[i].sees.With(earlier)
			}
		}
	}
	return moves
}

// fixedMoves returns the operations that --deps gives, in a random order that the control allows.
func (e *Engine) fixedMoves(chance *rand.Rand) []move {
	family := trace.Family{Sites: e.bounds.Sites}
	for site, count := range e.bounds.Iter {
		family.Site = append(family.Site, slices.Repeat([]int{site}, count)...)
	}
	pasts, _ := e.bounds.Pasts() // the bounds are valid
	for _, past := range pasts {
		family.Past = append(family.Past, trace.Set(past))
	}
	order := family.Causal(family.Everything())
	if e.rules.HasServer() {
		order = family.ServerOrderNear(chance.Perm(family.Ops()))
	}
	var moves []move
	for _, id := range order {
		moves = append(moves, move{name: id, site: family.Site[id], sees: family.Past[id]})
	}
	return moves
}

// family returns who makes what after what, and the id of each move.
func (s script) family(hasServer bool) (family trace.Family, ids []int) {
	ids = make([]int, len(s.moves))
	family = trace.Family{Sites: s.sites, Past: make([]trace.Set, len(s.moves))}
	for site := range s.sites {
		for i, m := range s.moves {
			if m.site == site {
				ids[i] = len(family.Site)
				family.Site = append(family.Site, site)
			}
		}
	}
	for i, m := range s.moves {
		var past trace.Set
		// A server sends in order, so whoever has one of its messages has all those before.
		hasLater := false
		for j, earlier := range slices.Backward(s.moves[:i]) {
			isOwn := earlier.site == m.site
			if isOwn || hasLater || m.sees.Has(earlier.name) {
				past |= family.Past[ids[j]].With(ids[j])
				hasLater = hasLater || hasServer && !isOwn
			}
		}
		family.Past[ids[i]] = past
	}
	return family, ids
}

// wanted turns a site's arrivals into ids, without the moves that were cut.
func (s script) wanted(site int, ids []int) []int {
	var wanted []int
	for _, name := range s.arrivals[site] {
		if i := slices.IndexFunc(s.moves, func(m move) bool { return m.name == name }); i >= 0 {
			wanted = append(wanted, ids[i])
		}
	}
	return wanted
}
