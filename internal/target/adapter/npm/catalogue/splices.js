// The edits that every library for sequences shares. A splice replaces a range, which may be empty, by
// a string, which may be empty too.
"use strict";
const { upTo } = require("./documents.js");

/** @import {Bounds, Edit, Kind} from "./types.js" */

/** @typedef {{from: number, to: number}} Range */
/** @typedef {Range & {insert: string}} Splice */

/**
 * How one library sees its documents, and spells its operations.
 * @template Doc, Op
 * @typedef {object} Spelling
 * @property {(doc: Doc) => number[]} offsets where a range may start or end; the last is the length
 * @property {(splices: Splice[], doc: Doc) => Op} spell takes splices in rising order, placed on doc
 * @property {boolean} [touching] two ranges of one operation need no gap between them
 */

/**
 * @param {number[]} widths how many positions the library counts for each character
 * @returns {number[]} for example, [1, 2] gives [0, 1, 3]
 */
function offsetsOf(widths) {
  const offsets = [0];
  for (const width of widths) offsets.push(offsets[offsets.length - 1] + width);
  return offsets;
}

/**
 * @param {number[]} offsets
 * @returns {Range[]} the empty range at each offset
 */
const gaps = (offsets) => offsets.map((from) => ({ from, to: from }));

/**
 * @param {number[]} offsets
 * @param {number} maxLen
 * @returns {Range[]} every range of 1 to maxLen characters
 */
const ranges = (offsets, maxLen) =>
  offsets.flatMap((from, i) => offsets.slice(i + 1, i + 1 + maxLen).map((to) => ({ from, to })));

/**
 * @param {Range[]} where
 * @param {string[]} strings
 * @returns {Splice[]} each range with each string
 */
const filled = (where, strings) => where.flatMap(({ from, to }) => strings.map((insert) => ({ from, to, insert })));

/**
 * @template Op
 * @param {Range} range
 * @param {() => Op} make
 * @returns {Edit<Op>}
 */
const editAt = ({ from, to }, make) => ({ places: () => [from, to], make });

/**
 * Inserts, deletes, replacements, and every two of those in one operation.
 * @template Doc, Op
 * @param {Spelling<Doc, Op>} spelling
 * @param {Bounds} bounds
 * @returns {Kind<Doc, Op>[]}
 */
function spliceKinds({ offsets, spell, touching }, bounds) {
  /** @type {(doc: Doc, splices: Splice[]) => Edit<Op>[]} */
  const alone = (doc, splices) => splices.map((splice) => editAt(splice, () => spell([splice], doc)));
  /** @type {(doc: Doc) => Range[]} */
  const rangesOf = (doc) => ranges(offsets(doc), bounds.maxLen);
  /** @type {(a: Splice, b: Splice) => boolean} */
  const fitTogether = (a, b) => {
    const repeatsFreshLetter = bounds.fresh && a.insert !== "" && b.insert !== "";
    return !repeatsFreshLetter && (a.to < b.from || (touching === true && a.to === b.from && a.from < b.to));
  };
  return [
    { name: "inserts", edits: (doc, author) => alone(doc, filled(gaps(offsets(doc)), author.strings)) },
    { name: "range deletes", edits: (doc) => alone(doc, filled(rangesOf(doc), [""])) },
    { name: "replacements", edits: (doc, author) => alone(doc, filled(rangesOf(doc), author.own)) },
    {
      name: "two ranges in one change",
      edits(doc, { own, some }) {
        const splices = [...filled(gaps(offsets(doc)), own), ...filled(rangesOf(doc), ["", ...own])];
        return some(splices).flatMap((a) =>
          splices
            .filter((b) => fitTogether(a, b))
            .map((b) => ({ places: () => [a.from, b.from], make: () => spell([a, b], doc) })),
        );
      },
    },
  ];
}

/**
 * Spells splices as a walk along the document: skip, insert, delete, skip, ...
 * @template Step
 * @param {Splice[]} splices
 * @param {{skip: (count: number) => Step, insert: (text: string) => Step, remove: (count: number) => Step}} steps
 * @param {number} [length] for a library whose walks go on to the end of the document
 * @returns {Step[]}
 */
function walk(splices, steps, length = 0) {
  const walked = [];
  let at = 0;
  for (const { from, to, insert } of splices) {
    if (from > at) walked.push(steps.skip(from - at));
    if (insert !== "") walked.push(steps.insert(insert));
    if (to > from) walked.push(steps.remove(to - from));
    at = to;
  }
  if (length > at) walked.push(steps.skip(length - at));
  return walked;
}

/**
 * One step of a walk, for a label.
 * @typedef {object} Reading
 * @property {number} passes how many positions of the document it goes over
 * @property {string} [does] nothing for a skip
 */

/**
 * Puts a walk into words, as in `insert "x" at 1, delete 2 at 3`. Positions are those before the walk.
 * @param {Reading[]} readings
 * @returns {string}
 */
function labelWalk(readings) {
  const at = offsetsOf(readings.map((reading) => reading.passes));
  const doing = upTo(readings.length).filter((i) => readings[i].does !== undefined);
  return doing.map((i) => `${readings[i].does} at ${at[i]}`).join(", ") || "nothing";
}

/** @type {(count: number) => Reading} */
const skips = (count) => ({ passes: count });

/** @type {(content: unknown) => Reading} */
const inserts = (content) => ({ passes: 0, does: `insert ${JSON.stringify(content)}` });

/** @type {(count: number) => Reading} */
const deletes = (count) => ({ passes: count, does: `delete ${count}` });

module.exports = { deletes, editAt, filled, gaps, inserts, labelWalk, offsetsOf, ranges, skips, spliceKinds, walk };
