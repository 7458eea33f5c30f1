const json1 = require("ot-json1");
const apply = (doc, op) => json1.type.apply(doc, op);
// The plain transform throws on conflicts by design. This is transformNoConflict, except that it throws
// where that would go on resolving one conflict for ever.
let conflicts = 0;
const resolving = json1.type.typeAllowingConflictsPred(() => {
  if (++conflicts > 1000) throw new Error("transformNoConflict never returns: 1,000 conflicts were resolved in vain");
  return true;
});
const transform = (op, other, side) => {
  conflicts = 0;
  return resolving.transform(op, other, side);
};
const view = undefined;
const text = (doc) => (typeof doc === "string" ? doc : Object.values(doc ?? []).map(text).join(""));
const compose = (a, b) => json1.type.compose(a, b);
const invert = json1.type.invertWithDoc && ((op, doc) => json1.type.invertWithDoc(op, doc));
const invariant = undefined;

// Search
const control = "server";
const documents = () => texts().map((text) => [...text]);
const edits = (doc, site, fresh) =>
  listEdits(doc, fresh, {
    insert: (i, value) => json1.insertOp([i], value),
    remove: (i, values) => values.map(() => json1.removeOp([i])).reduce((all, next) => json1.type.compose(all, next)),
    replace: (i, old, value) => json1.replaceOp([i], old, value),
    move: (from, to) => json1.moveOp([from], [to]),
  });
const catalogue = shared("catalogue/json.js").json1(bounds, json1);
