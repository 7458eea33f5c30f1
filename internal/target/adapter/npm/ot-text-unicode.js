const { type } = require("ot-text-unicode");
const apply = (doc, op) => type.apply(doc, op);
const transform = (op, other, side) => type.transform(op, other, side);
const view = undefined;

// Search
const control = "server";
const documents = texts;
const edits = (doc) => splices([...doc], () => 1).map(({ pos, length, insert }) => components(pos, insert ?? { d: length }));
