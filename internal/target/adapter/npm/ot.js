const { TextOperation } = require("ot");
const apply = (doc, op) => TextOperation.fromJSON(op).apply(doc);
// ot.js transforms both at once, and its first argument wins ties.
const transform = (op, other, side) => {
  const [a, b] = [TextOperation.fromJSON(op), TextOperation.fromJSON(other)];
  return (side === "left" ? TextOperation.transform(a, b)[0] : TextOperation.transform(b, a)[1]).toJSON();
};
const view = undefined;
const text = (doc) => doc;
const compose = (a, b) => TextOperation.fromJSON(a).compose(TextOperation.fromJSON(b)).toJSON();
const invert = (op, doc) => TextOperation.fromJSON(op).invert(doc).toJSON();
const invariant = (doc) => (/\p{Surrogate}/u.test(text(doc)) ? "the text holds half of a character" : undefined);

// Search
const control = "server";
const documents = texts;
const edits = (doc, site, fresh) => splices([...doc], fresh).map(({ pos, length, rest, insert }) => components(pos, insert ?? -length, rest));
const catalogue = shared("catalogue/text.js").ot(bounds);
