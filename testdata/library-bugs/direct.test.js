// Confirms each saved failure by calling the library itself, with none of otcheck's code in between.
// Each test passes while the bug is there.
"use strict";
const { deepStrictEqual, notDeepStrictEqual, strictEqual, throws } = require("node:assert");
const { createRequire } = require("node:module");
const path = require("node:path");
const { test } = require("node:test");
const vm = require("node:vm");

const current = createRequire(path.join(__dirname, "../npm/index.js"));
const old = createRequire(path.join(__dirname, "../npm/old/index.js"));

function saved(name) {
  const { document, ops } = require(`./${name}.json`);
  return structuredClone([document, ...ops.map(({ op }) => op)]);
}

/** The documents that the two orders give. */
function bothOrders(apply, transform, [doc, a, b]) {
  const run = (first, second, side) => apply(apply(structuredClone(doc), first), transform(second, first, side));
  return [run(a, b, "right"), run(b, a, "left")];
}

test("ot-json0 does not transform si against text0", () => {
  const { type } = current("ot-json0");
  deepStrictEqual(bothOrders(type.apply, type.transform, saved("json0-diverged")), ["😀！ab", "！😀ab"]);
});

test("ot-json1 resolves a conflict of moves differently on each side", () => {
  const { type } = current("ot-json1");
  deepStrictEqual(bothOrders(type.apply, type.transformNoConflict, saved("json1-diverged")), [{}, { b: { a: "！" } }]);
});

test("ot-json1 never ends resolving a conflict", () => {
  const { type } = current("ot-json1");
  const [, a, b] = saved("json1-loops");
  const call = () => type.transformNoConflict(a, b, "left");
  throws(() => vm.runInNewContext("call()", { call }, { timeout: 300 }), { code: "ERR_SCRIPT_EXECUTION_TIMEOUT" });
});

test("quill-delta 5.1.0 drops the removal of a format from an edited embed", () => {
  const Delta = current("quill-delta");
  Delta.registerEmbed("note", { compose: (a, b) => new Delta(a).compose(new Delta(b)).ops });
  const [doc, a, b] = saved("quill-delta-compose").map((ops) => new Delta(ops));
  strictEqual(doc.compose(a).compose(b).ops[0].attributes, undefined);
  deepStrictEqual(doc.compose(a.compose(b)).ops[0].attributes, { bold: true });
});

test("quill-delta 4.2.0 inverts a format over mixed text wrongly, and 5.1.0 does not", () => {
  const undone = (Delta) => {
    const [doc, a, b] = saved("quill-delta-invert").map((ops) => new Delta(ops));
    const before = doc.compose(a);
    return [before.compose(b).compose(b.invert(before)).ops, before.ops];
  };
  notDeepStrictEqual(...undone(old("quill-delta")));
  deepStrictEqual(...undone(current("quill-delta")));
});

test("@codemirror/state 6.0.1 loses an insert inside a deleted range, and 6.7.6 does not", () => {
  const merged = ({ ChangeSet, Text }) => {
    const [doc, ...changes] = saved("codemirror-lost");
    const [a, b] = changes.map((change) => ChangeSet.fromJSON(change));
    return b.map(a).apply(a.apply(Text.of([doc]))).toString();
  };
  strictEqual(merged(old("@codemirror/state")), "");
  strictEqual(merged(current("@codemirror/state")), "A");
});

test("ot-text-unicode 3.0.0 throws on an insert after U+FF01, and 4.0.0 does not", () => {
  const typed = ({ type }) => saved("text-unicode-error").reduce((doc, op) => type.apply(doc, op));
  throws(() => typed(old("ot-text-unicode")), /too long/);
  strictEqual(typed(current("ot-text-unicode")), "！！");
});

test("each library without tombstones shows three characters in a cycle", () => {
  // On "a", site 0 deletes it, site 1 types "A" after it, and site 2 types "C" before it. Then site 1
  // has shown "aA" and site 2 "Ca". Site 0 takes the two in that order, and shows "AC".
  const atSiteZero = (apply, transform, doc, [remove, after, before]) => {
    const second = transform(after, remove);
    return [remove, second, transform(transform(before, remove), second)].reduce((at, op) => apply(at, op), doc);
  };
  const ottype = ({ type }, doc, ops) => atSiteZero(type.apply, (a, b) => type.transform(a, b, "right"), doc, ops);
  for (const name of ["ot-text", "ot-text-unicode"]) {
    strictEqual(ottype(current(name), "a", [[{ d: 1 }], [1, "A"], ["C"]]), "AC");
  }
  const json0 = [[{ p: [0], ld: "a" }], [{ p: [1], li: "A" }], [{ p: [0], li: "C" }]];
  deepStrictEqual(ottype(current("ot-json0"), ["a"], json0), ["A", "C"]);
  deepStrictEqual(ottype(current("ot-json1"), ["a"], [[0, { r: true }], [1, { i: "A" }], [0, { i: "C" }]]), ["A", "C"]);

  for (const Delta of [current("quill-delta"), current("rich-text").Delta]) {
    const ops = [new Delta().delete(1), new Delta().retain(1).insert("A"), new Delta().insert("C")];
    const first = new Delta().insert("a");
    const shown = atSiteZero((doc, op) => doc.compose(op), (a, b) => b.transform(a, true), first, ops);
    deepStrictEqual(shown.ops, [{ insert: "AC" }]);
  }

  const { TextOperation } = current("ot");
  const operations = [[-1], [1, "A"], ["C", 1]].map(TextOperation.fromJSON);
  const adjust = (a, b) => TextOperation.transform(b, a)[1];
  strictEqual(atSiteZero((doc, op) => op.apply(doc), adjust, "a", operations), "AC");

  const { ChangeSet, Text } = current("@codemirror/state");
  const changes = [[[1]], [1, [0, "A"]], [[0, "C"], 1]].map(ChangeSet.fromJSON);
  strictEqual(atSiteZero((doc, op) => op.apply(doc), (a, b) => a.map(b), Text.of(["a"]), changes).toString(), "AC");
});
