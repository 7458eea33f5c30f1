const { TextOperation } = require("ot");
const apply = (doc, op) => TextOperation.fromJSON(op).apply(doc);
// ot.js transforms both at once, and its first argument wins ties.
const transform = (op, other, side) => {
  const [a, b] = [TextOperation.fromJSON(op), TextOperation.fromJSON(other)];
  return (side === "left" ? TextOperation.transform(a, b)[0] : TextOperation.transform(b, a)[1]).toJSON();
};
const view = undefined;

// Search
const control = "server";
const documents = texts;
const edits = (doc) => splices([...doc]).map(({ pos, length, rest, insert }) => components(pos, insert ?? -length, rest));
