// The catalogues of ot-json0 and ot-json1.
"use strict";
const { codePointOffsets, labelText, spellText, utf16Offsets } = require("./text.js");
const { nodes, placesOf, sequence, slots, textKind, tree, treeKinds, without } = require("./tree.js");

/** @import {Bounds, Catalogue, Json, Kind} from "./types.js" */
/** @import {TextOp} from "./text.js" */
/** @import {Path, Spelling} from "./tree.js" */

/** @type {(bounds: Bounds) => string[]} */
const basicKinds = (bounds) => {
  const always = ["list inserts", "range removals"];
  return bounds.fresh ? always : [...always, "replacements", "moves within a list"];
};

/** @type {(path: Path) => string} */
const place = (path) => path.join(".") || "the root";

/** @type {(value: unknown) => string} */
const show = (value) => JSON.stringify(value);

/**
 * One component of a json0 operation.
 * @typedef {object} Json0Step
 * @property {Path} p
 * @property {Json} [li]
 * @property {Json} [ld]
 * @property {number} [lm]
 * @property {Json} [oi]
 * @property {Json} [od]
 * @property {number} [na]
 * @property {string} [si]
 * @property {string} [sd]
 * @property {string} [t]
 * @property {{p: number, i?: string, d?: string}[]} [o]
 */

/** @type {(step: Json0Step) => string} */
function labelJson0Step(step) {
  const at = place(step.p);
  if (step.lm !== undefined) return `move ${at} to ${place([...step.p.slice(0, -1), step.lm])}`;
  if (step.na !== undefined) return `add ${step.na} to ${at}`;
  if (step.si !== undefined) return `type ${show(step.si)} at ${at}`;
  if (step.sd !== undefined) return `erase ${show(step.sd)} at ${at}`;
  if (step.t === "text0" && step.o !== undefined) {
    const edits = step.o.map(({ p, i, d }) => `${i === undefined ? "delete" : "insert"} ${show(i ?? d)} at ${p}`);
    return `in ${at} (text0) ${edits.join(", ") || "nothing"}`;
  }
  const added = "li" in step ? step.li : step.oi;
  const removed = "ld" in step ? step.ld : step.od;
  if (added === undefined) return removed === undefined ? show(step) : `remove ${show(removed)} at ${at}`;
  return removed === undefined ? `insert ${show(added)} at ${at}` : `replace ${at} by ${show(added)}`;
}

/**
 * @param {Bounds} bounds
 * @returns {Catalogue<Json, Json0Step[]>}
 */
function json0(bounds) {
  /** @type {(path: Path) => boolean} */
  const inList = (path) => typeof path.at(-1) === "number";
  /** @type {Spelling<Json0Step[]>} */
  const spelling = {
    insert: (p, value) => [inList(p) ? { p, li: value } : { p, oi: value }],
    remove: (p, old) => [inList(p) ? { p, ld: old } : { p, od: old }],
    replace: (p, old, value) => [inList(p) ? { p, ld: old, li: value } : { p, od: old, oi: value }],
    move: (p, to) => [{ p, lm: Number(to.at(-1)) }],
    add: (p, na) => [{ p, na }],
    offsets: utf16Offsets,
    splice: (p, { from, to, insert }, old) => [
      { p, t: "text0", o: [insert === "" ? { p: from, d: old.slice(from, to) } : { p: from, i: insert }] },
    ],
  };
  /** @type {typeof spelling.splice} */
  const splice = (path, { from, to, insert }, old) => {
    const p = [...path, from];
    return [insert === "" ? { p, sd: old.slice(from, to) } : { p, si: insert }];
  };
  return {
    basicKinds: basicKinds(bounds),
    document: bounds.fresh ? sequence : tree,
    kinds: [...treeKinds(spelling, bounds), textKind("the older si and sd", { ...spelling, splice }, bounds)],
    label: (op) => op.map(labelJson0Step).join(", ") || "nothing",
  };
}

/**
 * What a json1 operation does at one place. A move is a pick (p) and a drop (d) with one number.
 * @typedef {{p?: number, r?: Json, d?: number, i?: Json, es?: TextOp, ena?: number, e?: Json}} Json1Step
 */

/** @typedef {Array<string | number | Json1Step | Json1Descent>} Json1Descent */
/** @typedef {Json1Descent | null} Json1Op */

/**
 * @typedef {object} Json1
 * @property {(path: Path, value: Json) => Json1Op} insertOp
 * @property {(path: Path, old?: Json) => Json1Op} removeOp
 * @property {(path: Path, old: Json, value: Json) => Json1Op} replaceOp
 * @property {(from: Path, to: Path) => Json1Op} moveOp
 * @property {(path: Path, type: string, edit: TextOp | number) => Json1Op} editOp
 */

/**
 * @param {Json1Descent} descent
 * @param {Path} above
 * @returns {(Json1Step & {at: string})[]}
 */
function json1Steps(descent, above) {
  const path = [...above];
  const steps = [];
  for (const item of descent) {
    if (Array.isArray(item)) steps.push(...json1Steps(item, path));
    else if (typeof item === "object") steps.push({ ...item, at: place(path) });
    else path.push(item);
  }
  return steps;
}

/** @type {(op: Json1Op) => string} */
function labelJson1(op) {
  const steps = json1Steps(op ?? [], []);
  const words = [];
  for (const { at, p, r, i, es, ena, e } of steps) {
    if (p !== undefined) words.push(`move ${at} to ${steps.find((step) => step.d === p)?.at}`);
    if (r !== undefined) words.push(`remove ${at}`);
    if (i !== undefined) words.push(`insert ${show(i)} at ${at}`);
    if (es !== undefined) words.push(`in ${at} ${labelText(es)}`);
    if (ena !== undefined) words.push(`add ${ena} to ${at}`);
    if (e !== undefined) words.push(`edit ${at} by ${show(e)}`);
  }
  return words.join(", ") || "nothing";
}

/**
 * @param {Bounds} bounds
 * @param {Json1} library
 * @returns {Catalogue<Json, Json1Op>}
 */
function json1(bounds, library) {
  /** @type {Spelling<Json1Op>} */
  const spelling = {
    insert: library.insertOp,
    remove: (path) => library.removeOp(path),
    replace: library.replaceOp,
    move: library.moveOp,
    add: (path, amount) => library.editOp(path, "number", amount),
    offsets: codePointOffsets,
    splice: (path, splice) => library.editOp(path, "text-unicode", spellText([splice])),
  };
  /** @type {(from: Path, to: Path) => boolean} */
  const isNewPlace = (from, to) => {
    const inOneContainer = from.length === to.length && from.slice(0, -1).every((key, i) => key === to[i]);
    return !inOneContainer || (typeof to.at(-1) === "string" && to.at(-1) !== from.at(-1));
  };
  /** @type {Kind<Json, Json1Op>} */
  const movesElsewhere = {
    name: "moves between containers and keys",
    edits: (doc, author) =>
      author.some(nodes(doc).slice(1)).flatMap(({ path: from }) =>
        // json1 picks up first, so the destination is a place in the document without the node.
        slots(without(doc, from), author)
          .filter((to) => isNewPlace(from, to))
          .map((to) => ({ places: () => [from, to].flatMap(placesOf), make: () => library.moveOp(from, to) })),
      ),
  };
  return {
    basicKinds: basicKinds(bounds),
    document: bounds.fresh ? sequence : tree,
    kinds: [...treeKinds(spelling, bounds), ...(bounds.fresh ? [] : [movesElsewhere])],
    label: labelJson1,
  };
}

module.exports = { json0, json1 };
