const json1 = require("ot-json1");
const apply = (doc, op) => json1.type.apply(doc, op);
// The plain transform throws on conflicts by design.
const transform = (op, other, side) => json1.type.transformNoConflict(op, other, side);
const view = undefined;

// Search
const control = "server";
const documents = () => texts().map((text) => [...text]);
const edits = (doc) =>
  listEdits(doc, {
    insert: (i, value) => json1.insertOp([i], value),
    remove: (i, values) => values.map(() => json1.removeOp([i])).reduce((all, next) => json1.type.compose(all, next)),
    replace: (i, old, value) => json1.replaceOp([i], old, value),
    move: (from, to) => json1.moveOp([from], [to]),
  });
