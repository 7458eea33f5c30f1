const Delta = require("quill-delta");
const apply = (doc, op) => new Delta(doc).compose(new Delta(op)).ops;
// a.transform(b, priority) adjusts b, and priority means that a came first.
const transform = (op, other, side) => new Delta(other).transform(new Delta(op), side === "right").ops;
const view = undefined;
const compose = apply;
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
