const Delta = require("quill-delta");
const apply = (doc, op) => new Delta(doc).compose(new Delta(op)).ops;
// a.transform(b, priority) adjusts b, and priority means that a came first.
const transform = (op, other, side) => new Delta(other).transform(new Delta(op), side === "right").ops;
const view = undefined;

// Search
const control = "server";
const documents = deltaDocuments;
const edits = deltaEdits;
