const { ChangeSet, Text } = require("@codemirror/state");
const apply = (doc, op) => ChangeSet.fromJSON(op).apply(Text.of(doc.split("\n"))).toString();
const transform = (op, other, side) => ChangeSet.fromJSON(op).map(ChangeSet.fromJSON(other), side === "left").toJSON();
const view = undefined;

// Search
const control = "server";
const documents = texts;
const edits = (doc) => splices([...doc]).map(({ pos, length, insert }) => ChangeSet.of({ from: pos, to: pos + length, insert }, doc.length).toJSON());
