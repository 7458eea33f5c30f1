const { ChangeSet, Text } = require("@codemirror/state");
const apply = (doc, op) => ChangeSet.fromJSON(op).apply(Text.of(doc.split("\n"))).toString();
const transform = (op, other, side) => ChangeSet.fromJSON(op).map(ChangeSet.fromJSON(other), side === "left").toJSON();
const view = undefined;
const text = (doc) => doc;
const compose = (a, b) => ChangeSet.fromJSON(a).compose(ChangeSet.fromJSON(b)).toJSON();
const invert = (op, doc) => ChangeSet.fromJSON(op).invert(Text.of(doc.split("\n"))).toJSON();
const invariant = (doc) => (/\p{Surrogate}/u.test(text(doc)) ? "the text holds half of a character" : undefined);

// Search
const control = "server";
const documents = texts;
const edits = (doc, site, fresh) => splices([...doc], fresh).map(({ pos, length, insert }) => ChangeSet.of({ from: pos, to: pos + length, insert }, doc.length).toJSON());
const catalogue = shared("catalogue/text.js").codeMirror(bounds, ChangeSet);
