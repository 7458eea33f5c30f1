// The catalogue of quill-delta and rich-text: text and embeds, with formats.
"use strict";
const { character, upTo } = require("./documents.js");
const { deletes, editAt, gaps, inserts, labelWalk, offsetsOf, ranges, skips, spliceKinds, walk } =
  require("./splices.js");

/** @import {Author, Bounds, Catalogue, Choose, Edit, JsonObject, Kind} from "./types.js" */
/** @import {Range, Reading, Splice} from "./splices.js" */

/**
 * @typedef {object} Step
 * @property {string | JsonObject} [insert]
 * @property {number} [delete]
 * @property {number | JsonObject} [retain]
 * @property {JsonObject} [attributes]
 */

/** @typedef {Step[]} Delta a document or an operation */

/** @type {(step: Step) => number[]} */
const widths = ({ insert }) => (typeof insert === "string" ? [...insert].map((letter) => letter.length) : [1]);

/** @type {(doc: Delta) => number[]} */
const offsets = (doc) => offsetsOf(doc.flatMap(widths));

/** @type {(splices: Splice[]) => Delta} */
const spell = (splices) => {
  /** @type {(retain: number) => Step} */
  const skip = (retain) => ({ retain });
  return walk(splices, { skip, insert: (insert) => ({ insert }), remove: (count) => ({ delete: count }) });
};

/**
 * A note is an embed that holds a Delta of its own; the binding registers it. Its edits do not commute,
 * so a handler that is called with its arguments the wrong way round shows.
 * @param {string} text
 * @returns {JsonObject} a note with that text, which is also the edit that puts it at a note's start
 */
const note = (text) => ({ note: [{ insert: text }] });

/**
 * Sites set different colours, for equal ones would hide who won a tie.
 * @param {Author} author
 * @returns {JsonObject[]}
 */
const formats = ({ site }) => [{ bold: true }, { color: `#${site}` }];

/** @type {JsonObject[]} */
const REMOVALS = [{ bold: null }, { color: null }];

/**
 * @param {number} size
 * @param {Choose} choose
 * @returns {Delta} so many cells, each a character or a note, each plain or bold
 */
function document(size, choose) {
  /** @type {Delta} */
  const doc = [];
  for (const i of upTo(size)) {
    const insert = choose(2) === 0 ? character(i) : note(character(i));
    const bold = choose(2) === 1;
    const last = doc.at(-1);
    if (typeof insert === "string" && typeof last?.insert === "string" && "attributes" in last === bold) {
      last.insert += insert;
    } else {
      doc.push(bold ? { insert, attributes: { bold } } : { insert });
    }
  }
  return doc;
}

/**
 * @param {Range[]} where
 * @param {(range: Range) => Step[]} variants
 * @returns {Edit<Delta>[]} one edit for each step that may be taken at each range
 */
const stepsAt = (where, variants) =>
  where.flatMap((range) =>
    variants(range).map((step) => editAt(range, () => (range.from > 0 ? [{ retain: range.from }, step] : [step]))),
  );

/**
 * @param {Step} step
 * @param {JsonObject[]} choices
 * @returns {Step[]} the step with each choice of attributes
 */
const formatted = (step, choices) => choices.map((attributes) => ({ ...step, attributes }));

/** @type {(doc: Delta) => Range[]} */
function embeds(doc) {
  const starts = offsetsOf(doc.map(({ insert }) => (typeof insert === "string" ? insert.length : 1)));
  return doc.flatMap(({ insert }, i) => (typeof insert === "string" ? [] : [{ from: starts[i], to: starts[i] + 1 }]));
}

/** @type {(step: Step) => Reading} */
function read(step) {
  if (step.delete !== undefined) return deletes(step.delete);
  const named = Object.entries(step.attributes ?? {}).map(([name, value]) => {
    if (value === null) return `no ${name}`;
    return value === true ? name : `${name} ${typeof value === "string" ? value : JSON.stringify(value)}`;
  });
  const suffix = named.length > 0 ? ` (${named.join(", ")})` : "";
  if (step.retain === undefined) return { passes: 0, does: inserts(step.insert).does + suffix };
  if (typeof step.retain !== "number") return { passes: 1, does: `edit ${JSON.stringify(step.retain)}${suffix}` };
  return suffix === "" ? skips(step.retain) : { passes: step.retain, does: `format ${step.retain}${suffix}` };
}

/**
 * @param {Bounds} bounds
 * @param {{registerEmbed?: unknown}} Delta embeds can be edited from quill-delta 5 on
 * @returns {Catalogue<Delta, Delta>}
 */
function delta(bounds, Delta) {
  /** @type {(doc: Delta, choices: JsonObject[]) => Edit<Delta>[]} */
  const reformat = (doc, choices) =>
    stepsAt(ranges(offsets(doc), bounds.maxLen), ({ from, to }) => formatted({ retain: to - from }, choices));
  /** @type {Kind<Delta, Delta>[]} */
  const kinds = [
    ...spliceKinds({ offsets, spell }, bounds),
    {
      name: "formatted inserts",
      edits: (doc, author) =>
        stepsAt(gaps(offsets(doc)), () => author.own.flatMap((insert) => formatted({ insert }, formats(author)))),
    },
    { name: "formats set", edits: (doc, author) => reformat(doc, formats(author)) },
    { name: "formats removed", edits: (doc) => reformat(doc, REMOVALS) },
    {
      name: "inserted embeds",
      edits(doc, { site }) {
        const step = { insert: note(String(site)) };
        return stepsAt(gaps(offsets(doc)), () => [step, ...formatted(step, [{ bold: true }])]);
      },
    },
  ];
  if (Delta.registerEmbed !== undefined) {
    kinds.push({
      name: "edits inside embeds",
      edits(doc, author) {
        const step = { retain: note(String(author.site)) };
        return stepsAt(embeds(doc), () => [step, ...formatted(step, [...formats(author), ...REMOVALS])]);
      },
    });
  }
  const basicKinds = ["inserts", "range deletes", "bold set and removed"];
  return { basicKinds, document, kinds, label: (op) => labelWalk(op.map(read)) };
}

module.exports = { delta };
