package adapter

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"otcheck/internal/model"
	"otcheck/internal/test/testenv"
)

func openFile(t *testing.T, name, source string, o Options) (*System, error) {
	t.Helper()
	testenv.Program(t, "node")
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	o.Patience = 10 * DefaultPatience
	s, err := Open(t.Context(), path, o)
	if err == nil {
		t.Cleanup(s.Close)
	}
	return s, err
}

// valueClasses are what the expressions below are made of.
const valueClasses = `
class Open { constructor(text) { this.text = text; } get size() { return this.text.length; } #helper() {} }
class Private { #text = "a"; size = 1; }
class Derived extends Private {}
class PrivateList extends Array { #cursor = 0; }
const hidden = new WeakMap();
class ByGetter { constructor() { const self = this; hidden.set(self, "a"); } get text() { return read(this); } }
const read = (object) => hidden.get(object);
class ByMethod { constructor() { hidden.set(this, "a"); } text() { return hidden.get(this); } }
class Written { #text; constructor(text) { this.#text = text; } toJSON() { return [this.#text]; } }
class Forgets { constructor(text) { this.text = text; } toJSON() { return this.text.length; } }
class Paired extends Forgets { static fromJSON() {} }
class Padded { constructor(...parts) { this.parts = parts; } toJSON() { return this.parts[0]; } static fromJSON() {} }
class Hides { #state; constructor(state) { this.#state = state; } toJSON() { return 0; } }
class Counts extends Map { toJSON() { return this.size; } }
class ByString { constructor(text) { const self = this; hidden.set(self, text); } toString() { return read(this); } }
const closure = (text) => ({ toJSON: () => text.length, toString: () => text });
const ring = () => { const made = new Forgets("abc"); made.next = { made }; return made; };
class Lenient extends Forgets { equals() { return true; } }
class Later {
  constructor(value) { this.state = "pending"; hidden.set(this, value); }
  then(done) { done(read(this)); }
  toJSON() { return { isFulfilled: false }; }
}
function Old() { this.n = 1; }
Old.prototype.kind = "old";
const cycle = { next: [] };
cycle.next.push(cycle);
const twice = { n: 1 };
`

// Each value is returned by apply. The wanted text is its JSON, or the end of the refusal.
func TestValuesPassOnlyIfJSONCarriesAllOfThem(t *testing.T) {
	cases := [][2]string{
		{`({a: [1, "b", null, true], c: {}})`, `{"a":[1,"b",null,true],"c":{}}`},
		{`({a: undefined, b: -0})`, `{"b":0}`},
		{`Object.assign(Object.create(null), {a: 1})`, `{"a":1}`},
		{`[twice, twice]`, `[{"n":1},{"n":1}]`},
		{`Object.freeze({then: "later", toJSON: 1})`, `{"then":"later","toJSON":1}`},
		{`new Open("a")`, `{"text":"a"}`},
		{`new Old()`, `{"n":1}`},
		{`[new Written("a"), new Written("a"), new Written("b")]`, `[["a"],["a"],["b"]]`},
		{`[new Paired("a"), new Paired("a"), new Lenient("a"), new Lenient("b")]`, `[1,1,1,1]`},
		{`[new Padded("a"), new Padded("a", {text: [""], length: 0})]`, `["a","a"]`},
		{`[new Written([NaN + "", {a: -0}]), new Written(["NaN", {a: 0}])]`, `[[["NaN",{"a":0}]],[["NaN",{"a":0}]]]`},
		{`[Buffer.from("a"), Buffer.from("a")]`, `[{"type":"Buffer","data":[97]},{"type":"Buffer","data":[97]}]`},
		{`[ring(), ring()]`, `[3,3]`},
		{`new Date(0)`, `"1970-01-01T00:00:00.000Z"`},
		{`new String("a")`, `"a"`},
		{`new Proxy({a: [1]}, {})`, `{"a":[1]}`},
		{`require("vm").runInNewContext("({a: [1]})")`, `{"a":[1]}`},
		{`"\ud83d"`, `"\ud83d"`},
		{`Promise.resolve(1)`, `1`},
		{`new Later({a: 1})`, `{"a":1}`},

		{`new Private()`, `a private field of a Private at result.#text`},
		{`({a: [0, new Derived()]})`, `a private field of a Derived at result.a[1].#text`},
		{`new PrivateList()`, `a private field of a PrivateList at result.#cursor`},
		{`new ByGetter()`, `hidden state of a ByGetter at result.text`},
		{`new ByMethod()`, `a ByMethod with hidden state at result`},
		{`[new Forgets("a"), new Forgets("b")]`, `state that the toJSON of a Forgets leaves out at result[1].text`},
		{`[new Paired("a"), new Paired("b")]`, `the toJSON of a Paired leaves out at result[1].text`},
		{`[new Padded("b"), new Padded("b", ["c"])]`, `leaves out at result[1].parts["1"]["0"]`},
		{`[new Hides(undefined), new Hides(1n)]`, `the toJSON of a Hides leaves out at result[1].#state`},
		{`["ab", "cd"].map((text) => new Forgets([new Written(text), 0]))`, `at result[1].text["0"].#text`},
		{`[1, 2].map((n) => new Counts([[0, n]]))`, `leaves out at result[1].entries()["0"]["1"]`},
		{`[closure("a"), closure("b")]`, `leaves out at result[1].toString`},
		{`new ByString("a")`, `hidden state of a ByString at result.toString`},
		{`Object.assign(new Date(0), {zone: 1})`, `a named property of a Date at result.zone`},
		{`Object.assign(new String("a"), {bold: true})`, `a named property of a String at result.bold`},
		{`({"a b": Promise.resolve(1)})`, `a promise that was not awaited at result["a b"]`},
		{`[[new Later(1)]]`, `a promise that was not awaited at result[0][0]`},
		{`new Later({a: new Map()})`, `a Map at result.a`},
		{`({a: new WeakMap()})`, `a WeakMap at result.a`},
		{`[new Error("a")]`, `an Error at result[0]`},
		{`new Uint8Array(1)`, `a Uint8Array at result`},
		{`({a: [1].values()})`, `at result.a`},
		{`({a: NaN})`, `NaN at result.a`},
		{`[1n]`, `a bigint at result[0]`},
		{`[1, , 2]`, `undefined at result[1]`},
		{`({a() {}})`, `a function at result.a`},
		{`({[Symbol("s")]: 1})`, `a symbol for its key at result[Symbol(s)]`},
		{`({"\ud83d": 1})`, `half a character in its key at result["\ud83d"]`},
		{`Object.assign([1], {cursor: 0})`, `a named property of an array at result.cursor`},
		{`Object.defineProperty({}, "a", {value: 1})`, `a non-enumerable property at result.a`},
		{`Object.create({a: 1})`, `an inherited property at result.a`},
		{`new Date(NaN)`, `an invalid Date at result`},
		{`({toJSON: () => new Set()})`, `a Set at result.toJSON()`},
		{`cycle`, `a reference to an object that contains it at result.next[0]`},
	}
	source := valueClasses + "const values = [\n"
	for _, c := range cases {
		source += "() => " + c[0] + ",\n"
	}
	source += "];\n"
	source += "module.exports = {documents: () => [0], edits: () => [], transform() {}, apply: (_, i) => values[i]()};"
	s, err := openFile(t, "values.cjs", source, Options{})
	if err != nil {
		t.Fatal(err)
	}
	for i, c := range cases {
		// A refusal ends a client, but the connection below it goes on.
		replies, err := s.connection.Exchange([]Request{{Call: CallApply, Doc: "0", Op: model.JSON(fmt.Sprint(i))}})
		refusal := strings.Contains(c[1], "at result")
		switch {
		case refusal && (err == nil || !strings.HasSuffix(err.Error(), c[1])):
			t.Errorf("%s: got %v, %v; want a refusal that ends in %s", c[0], replies, err, c[1])
		case !refusal && (err != nil || string(replies[0].Result) != c[1]):
			t.Errorf("%s: got %v, %v; want %s", c[0], replies, err, c[1])
		}
	}
}

// What is right depends on the Node that runs the test.
func TestTypeScriptWithoutTSX(t *testing.T) {
	node := testenv.Program(t, "node")
	strips := exec.CommandContext(t.Context(), node, "--experimental-strip-types", "-e", "").Run() == nil
	t.Chdir(t.TempDir())
	const adapter = `export default {documents: (): number[] => [7], edits() {}, apply() {}, transform() {}};`
	const advice = "; run: npm install --save-dev tsx"
	s, err := openFile(t, "plain.mts", adapter, Options{})
	if strips && (err != nil || s.FirstDocument(0) != "7") {
		t.Errorf("with type stripping: %v", err)
	}
	if !strips && (err == nil || !strings.Contains(err.Error(), "TypeScript needs Node.js 22.6 or later, or tsx")) {
		t.Errorf("without type stripping: %v", err)
	}
	_, err = openFile(t, "enum.mts", "enum Kind { Insert }\n"+adapter, Options{})
	if err == nil || !strings.HasSuffix(err.Error(), advice) {
		t.Errorf("an enum: %v", err)
	}
}
