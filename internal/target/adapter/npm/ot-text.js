const { type } = require("ot-text");
const apply = (doc, op) => type.apply(doc, op);
const transform = (op, other, side) => type.transform(op, other, side);
const view = undefined;
const text = (doc) => doc;
const compose = (a, b) => type.compose(a, b);
const invert = undefined;
const invariant = (doc) => (/\p{Surrogate}/u.test(text(doc)) ? "the text holds half of a character" : undefined);

// Search
const control = "server";
const documents = texts;
const edits = (doc, site, fresh) => splices([...doc], fresh).map(({ pos, length, insert }) => components(pos, insert ?? { d: length }));
const catalogue = shared("catalogue/text.js").otText(bounds);
