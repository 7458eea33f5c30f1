const { type } = require("ot-text-tp2");
// A document is in the library's serialised form: strings, and counts of tombstones.
const apply = (doc, op) => type.serialize(type.apply(type.deserialize(doc), op));
const transform = (op, other, side) => type.transform(op, other, side);
const view = (doc) => doc.filter((part) => typeof part === "string").join("");

// Search
const control = "peer";
const documents = () => texts().map((text) => type.serialize(type.create(text)));
const edits = (doc) =>
  splices(doc.flatMap((part) => (typeof part === "string" ? [...part] : Array(part).fill(null)))).map(({ pos, length, rest, insert }) =>
    components(pos, insert ? { i: insert } : { d: length }, rest),
  );
