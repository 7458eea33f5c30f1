const { type } = require("ot-text-tp2");
// A document is in the library's serialised form: strings, and counts of tombstones.
const apply = (doc, op) => type.serialize(type.apply(type.deserialize(doc), op));
const transform = (op, other, side) => type.transform(op, other, side);
const view = (doc) => doc.filter((part) => typeof part === "string").join("");
const text = view;
const compose = (a, b) => type.compose(a, b);
const invert = undefined;
const invariant = (doc) => (/\p{Surrogate}/u.test(text(doc)) ? "the text holds half of a character" : undefined);

// Search
const control = "peer";
const documents = () => texts().map((text) => type.serialize(type.create(text)));
const edits = (doc, site, fresh) =>
  splices(doc.flatMap((part) => (typeof part === "string" ? [...part] : Array(part).fill(null))), fresh).map(({ pos, length, rest, insert }) =>
    components(pos, insert ? { i: insert } : { d: length }, rest),
  );
const catalogue = shared("catalogue/text.js").otTextTP2(bounds);
