// ot-json0 takes a string insert as "si", and as an operation of the text0 subtype.
const json0 = require("ot-json0").type;

const spellings = (at, letter) => [{ p: ["title", at], si: letter }, { p: ["title"], t: "text0", o: [{ p: at, i: letter }] }];

exports.documents = () => [{ title: "" }, { title: "a" }];
exports.edits = function* ({ title }, site) {
  for (let at = 0; at <= title.length; at++) for (const component of spellings(at, String(site))) yield [component];
};
exports.apply = (doc, op) => json0.apply(doc, op);
exports.transform = (op, other, side) => json0.transform(op, other, side);
