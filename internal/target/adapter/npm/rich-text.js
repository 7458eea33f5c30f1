const { type } = require("rich-text");
const apply = (doc, op) => type.apply(doc, op).ops;
// Here "left" gives the other operation priority, the opposite of the other ottypes.
const transform = (op, other, side) => type.transform(op, other, side === "left" ? "right" : "left").ops;
const view = undefined;

// Search
const control = "server";
const documents = deltaDocuments;
const edits = deltaEdits;
