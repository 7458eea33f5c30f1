package bounds

import (
	"reflect"
	"slices"
	"testing"
)

func parse(iter, deps, length string) (b Bounds, ok bool) {
	b = Default()
	var errDeps, errLength error
	b.Deps, errDeps = ParseDeps(deps)
	b.DocLen, errLength = ParseLength(length)
	return b, b.SetIter(iter) == nil && errDeps == nil && errLength == nil && b.Validate() == nil
}

// Valid bounds have pasts that are a strict order, and come back from their own flags.
func FuzzFlagValues(f *testing.F) {
	f.Add("2,1,1", "0:2,3:1", "3")
	f.Add("1, 0, 2", "None", "ANY")
	f.Add("2", "1:0", "-1")
	f.Fuzz(func(t *testing.T, iter, deps, length string) {
		b, ok := parse(iter, deps, length)
		if !ok {
			return
		}
		pasts, _ := b.Pasts()
		for op, past := range pasts {
			for earlier := range pasts {
				if past>>earlier&1 == 1 && (earlier == op || pasts[earlier]&^past != 0) {
					t.Fatalf("the pasts %b are no strict order", pasts)
				}
			}
		}
		flags := b.Flags()
		value := func(name string) string { return flags[slices.Index(flags, name)+1] }
		again, ok := parse(value("--iter"), value("--deps"), value("--doc-len"))
		if !ok || !reflect.DeepEqual(again, b) {
			t.Errorf("%v gives %+v, not %+v", flags, again, b)
		}
	})
}
