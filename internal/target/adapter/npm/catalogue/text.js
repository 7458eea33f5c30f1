// The catalogues of the libraries for plain text.
"use strict";
const { character, upTo } = require("./documents.js");
const { deletes, editAt, filled, gaps, inserts, labelWalk, offsetsOf, ranges, skips, spliceKinds, walk } =
  require("./splices.js");

/** @import {Bounds, Catalogue, Choose, Kind} from "./types.js" */
/** @import {Reading, Splice, Spelling} from "./splices.js" */

/** @typedef {(number | string | {d: number | string})[]} TextOp an operation of ot-text or ot-text-unicode */
/** @typedef {(number | string)[]} Tombstoned a document of ot-text-tp2: strings, and counts of tombstones */
/** @typedef {(number | {i: string | number} | {d: number})[]} TombstonedOp */
/** @typedef {(number | [number, ...string[]])[]} Change a CodeMirror change, as JSON */

const BASIC_KINDS = ["inserts", "range deletes"];

/** @type {(size: number) => string} */
const plainText = (size) => upTo(size).map(character).join("");

/** @type {(text: string) => number[]} */
const utf16Offsets = (text) => offsetsOf([...text].map((letter) => letter.length));

/** @type {(text: string) => number[]} */
const codePointOffsets = (text) => upTo([...text].length + 1);

/**
 * @template Value
 * @param {Value} value
 * @returns {Value}
 */
const same = (value) => value;

/** @type {(splices: Splice[]) => TextOp} */
const spellText = (splices) => {
  /** @type {(d: number) => TextOp[number]} */
  const remove = (d) => ({ d });
  return walk(splices, { skip: same, insert: same, remove });
};

/** @type {(op: TextOp) => string} */
const labelText = (op) =>
  labelWalk(
    op.map((step) => {
      if (typeof step !== "object") return typeof step === "number" ? skips(step) : inserts(step);
      if (typeof step.d === "number") return deletes(step.d);
      return { passes: [...step.d].length, does: `delete ${JSON.stringify(step.d)}` };
    }),
  );

/**
 * What ot-text and ot-text-unicode share. Both tell an insert before a delete from one after it.
 * @param {(text: string) => number[]} offsets
 * @param {Bounds} bounds
 * @returns {Catalogue<string, TextOp>}
 */
function ottypesText(offsets, bounds) {
  /** @type {Kind<string, TextOp>} */
  const deletingFirst = {
    name: "replacements that delete first",
    edits: (doc, author) =>
      filled(ranges(offsets(doc), bounds.maxLen), author.own).map((splice) =>
        editAt(splice, () => [...spellText([{ ...splice, insert: "" }]), splice.insert]),
      ),
  };
  const kinds = [...spliceKinds({ offsets, spell: spellText }, bounds), deletingFirst];
  return { basicKinds: BASIC_KINDS, document: plainText, kinds, label: labelText };
}

/** @type {(bounds: Bounds) => Catalogue<string, TextOp>} */
const otText = (bounds) => ottypesText(utf16Offsets, bounds);

/**
 * @param {Bounds} bounds
 * @param {{invert?: unknown}} type versions without invert take only a count in a delete
 * @returns {Catalogue<string, TextOp>}
 */
function otTextUnicode(bounds, type) {
  const catalogue = ottypesText(codePointOffsets, bounds);
  if (type.invert === undefined) return catalogue;
  catalogue.kinds.push({
    name: "deletes that carry their text",
    edits: (doc) =>
      ranges(codePointOffsets(doc), bounds.maxLen).map(({ from, to }) =>
        editAt({ from, to }, () => [...(from > 0 ? [from] : []), { d: [...doc].slice(from, to).join("") }]),
      ),
  });
  return catalogue;
}

/**
 * @param {Bounds} bounds
 * @returns {Catalogue<string, (number | string)[]>}
 */
function ot(bounds) {
  /** @type {(count: number) => number | string} */
  const remove = (count) => -count;
  /** @type {Spelling<string, (number | string)[]>} */
  const spelling = {
    offsets: utf16Offsets,
    spell: (splices, doc) => walk(splices, { skip: same, insert: same, remove }, doc.length),
  };
  /** @type {(step: number | string) => Reading} */
  const read = (step) => {
    if (typeof step === "string") return inserts(step);
    return step < 0 ? deletes(-step) : skips(step);
  };
  const kinds = spliceKinds(spelling, bounds);
  return { basicKinds: BASIC_KINDS, document: plainText, kinds, label: (op) => labelWalk(op.map(read)) };
}

/**
 * @param {number} size
 * @param {Choose} choose
 * @returns {Tombstoned} so many cells, each a character or a tombstone
 */
function tombstonedText(size, choose) {
  /** @type {Tombstoned} */
  const doc = [];
  for (const i of upTo(size)) {
    const last = doc[doc.length - 1];
    if (choose(2) === 0) {
      doc.push(typeof last === "string" ? doc.pop() + character(i) : character(i));
    } else {
      doc.push(typeof last === "number" ? Number(doc.pop()) + 1 : 1);
    }
  }
  return doc;
}

/**
 * @param {Bounds} bounds
 * @returns {Catalogue<Tombstoned, TombstonedOp>}
 */
function otTextTP2(bounds) {
  /** @type {(part: string | number) => number[]} */
  const widths = (part) => (typeof part === "number" ? Array(part).fill(1) : [...part].map((letter) => letter.length));
  /** @type {(doc: Tombstoned) => number[]} */
  const offsets = (doc) => offsetsOf(doc.flatMap(widths));
  /** @type {(splices: Splice[], doc: Tombstoned, tombstones?: number) => TombstonedOp} */
  const spell = (splices, doc, tombstones) => {
    /** @type {(text: string) => TombstonedOp[number]} */
    const insert = (text) => ({ i: tombstones ?? text });
    return walk(splices, { skip: same, insert, remove: (d) => ({ d }) }, offsets(doc).at(-1));
  };
  /** @type {Kind<Tombstoned, TombstonedOp>} */
  const insertedTombstones = {
    name: "inserted tombstones",
    edits: (doc) => filled(gaps(offsets(doc)), ["."]).map((splice) => editAt(splice, () => spell([splice], doc, 1))),
  };
  /** @type {(step: TombstonedOp[number]) => Reading} */
  const read = (step) => {
    if (typeof step === "number") return skips(step);
    if ("d" in step) return deletes(step.d);
    return typeof step.i === "string" ? inserts(step.i) : { passes: 0, does: `insert ${step.i} hidden` };
  };
  const kinds = [...spliceKinds({ offsets, spell }, bounds), insertedTombstones];
  return { basicKinds: BASIC_KINDS, document: tombstonedText, kinds, label: (op) => labelWalk(op.map(read)) };
}

/**
 * @param {Bounds} bounds
 * @param {{of(splices: Splice[], length: number): {toJSON(): Change}}} ChangeSet
 * @returns {Catalogue<string, Change>}
 */
function codeMirror(bounds, ChangeSet) {
  /** @type {(splices: Splice[], doc: string) => Change} */
  const spell = (splices, doc) => ChangeSet.of(splices, doc.length).toJSON();
  const kinds = spliceKinds({ offsets: utf16Offsets, spell, touching: true }, bounds);
  // A line break is no fresh letter.
  if (!bounds.fresh) {
    kinds.push({
      name: "line breaks",
      edits: (doc) => filled(gaps(utf16Offsets(doc)), ["\n"]).map((at) => editAt(at, () => spell([at], doc))),
    });
  }
  /** @type {(size: number, choose: Choose) => string} at most one line break, so that all characters differ */
  const document = (size, choose) => {
    const breakAt = choose(size + 1) - 1;
    return upTo(size).reduce((text, i) => text + (i === breakAt ? "\n" : character(i)), "");
  };
  /** @type {(section: Change[number]) => Reading} */
  const read = (section) => {
    if (typeof section === "number") return skips(section);
    const [count, ...lines] = section;
    const text = lines.join("\n");
    if (text === "") return deletes(count);
    return count === 0 ? inserts(text) : { passes: count, does: `replace ${count} by ${JSON.stringify(text)}` };
  };
  return { basicKinds: BASIC_KINDS, document, kinds, label: (op) => labelWalk(op.map(read)) };
}

module.exports = {
  codeMirror,
  codePointOffsets,
  labelText,
  ot,
  otText,
  otTextTP2,
  otTextUnicode,
  spellText,
  utf16Offsets,
};
