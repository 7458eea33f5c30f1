const { type } = require("ot-json0");
const apply = (doc, op) => type.apply(doc, op); // it changes doc, which is a copy
const transform = (op, other, side) => type.transform(op, other, side);
const view = undefined;
const text = (doc) => (typeof doc === "string" ? doc : Object.values(doc ?? []).map(text).join(""));
const compose = (a, b) => type.compose(a, b);
const invert = (op) => type.invert(op);
const invariant = undefined;

// Search
const control = "server";
const documents = () => texts().map((text) => [...text]);
const edits = (doc, site, fresh) =>
  listEdits(doc, fresh, {
    insert: (i, li) => [{ p: [i], li }],
    remove: (i, values) => values.map((ld) => ({ p: [i], ld })),
    replace: (i, ld, li) => [{ p: [i], ld, li }],
    move: (i, lm) => [{ p: [i], lm }],
  });
const catalogue = shared("catalogue/json.js").json0(bounds);
