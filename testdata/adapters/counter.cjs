// Additions commute, so nothing needs transforming.
module.exports = {
  documents: () => [0],
  edits: () => [1, 10],
  apply: (doc, op) => doc + op,
  transform: (op) => op,
};
