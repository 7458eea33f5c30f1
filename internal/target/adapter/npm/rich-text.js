const { type, Delta } = require("rich-text");
const apply = (doc, op) => type.apply(doc, op).ops;
// Here "left" gives the other operation priority, the opposite of the other ottypes.
const transform = (op, other, side) => type.transform(op, other, side === "left" ? "right" : "left").ops;
const view = undefined;
const compose = (a, b) => type.compose(a, b).ops;
const text = (doc) => doc.map((op) => (typeof op.insert === "string" ? op.insert : "")).join("");
const invariant = (doc) => {
  if (doc.some((op) => !op.insert)) return "a document may only insert";
  if (doc.some((op) => Object.values(op.attributes ?? {}).includes(null))) return "a document may not remove a format";
  return /\p{Surrogate}/u.test(text(doc)) ? "the text holds half of a character" : undefined;
};
const invert = Delta.prototype.invert && ((op, doc) => new Delta(op).invert(new Delta(doc)).ops);
// A note is an embed that holds a Delta.
Delta.registerEmbed?.("note", {
  compose: (a, b) => new Delta(a).compose(new Delta(b)).ops,
  transform: (a, b, priority) => new Delta(a).transform(new Delta(b), priority).ops,
  invert: (op, doc) => new Delta(op).invert(new Delta(doc)).ops,
});

// Search
const control = "server";
const documents = deltaDocuments;
const edits = deltaEdits;
const catalogue = shared("catalogue/delta.js").delta(bounds, Delta);
