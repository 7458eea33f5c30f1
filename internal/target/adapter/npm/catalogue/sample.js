// Draws one operation from a catalogue, for the random engine.
//
// Bugs need operations that meet, and uniform choice seldom makes them meet. So all the operations of a
// scenario share a `mix`, which switches some kinds of edit off and makes some places hot. One scenario
// may thus be nothing but moves and removals around one node, and the next all text edits.
"use strict";
const { hashed, series, weighted } = require("./chance.js");

/** @import {Author, Edit, Kind} from "./types.js" */

/** The share of the kinds that a mix switches off. */
const KINDS_OFF = 0.5;

/** A kind that is off is still used where no other has an edit. */
const WEIGHT_WHEN_OFF = 1e-6;

/** The share of the places that a mix makes hot. */
const PLACES_HOT = 0.3;

/** Each hot place multiplies an edit's weight by one of these. With 1, a mix has no focus. */
const HEATS = [1, 4, 16];

/**
 * @typedef {object} Draw
 * @property {number} site
 * @property {string[]} [fresh] under a list property, the letters of each edit
 * @property {number} seed differs for each operation
 * @property {number} mix is the same for all operations of a scenario
 * @property {number} count how many edits to compose
 * @property {boolean} [parts] return the edits, and leave composing to the caller
 */

/**
 * @template Doc, Op
 * @typedef {object} Sampled
 * @property {Kind<Doc, Op>[]} kinds
 * @property {(site: number, fresh?: string) => Author} author
 * @property {(doc: Doc, op: Op) => Doc} apply
 * @property {(a: Op, b: Op) => Op} compose
 */

/**
 * @template Value
 * @param {Value} value
 * @returns {Value}
 */
const copy = (value) => JSON.parse(JSON.stringify(value));

/**
 * @template Doc, Op
 * @param {Kind<Doc, Op>[]} kinds
 * @param {Doc} doc
 * @param {Author} author
 * @param {number} mix
 * @param {() => number} chance
 * @returns {Edit<Op> | undefined}
 */
function drawEdit(kinds, doc, author, mix, chance) {
  const heat = HEATS[Math.floor(hashed(mix, "heat") * HEATS.length)];
  /** @type {(weight: number, place: string | number) => number} */
  const heated = (weight, place) => (hashed(mix, place) < PLACES_HOT ? weight * heat : weight);
  const weights = kinds.map((_, i) => Math.max(WEIGHT_WHEN_OFF, hashed(~mix, i) - KINDS_OFF));
  for (let kind = weighted(weights, chance()); kind >= 0; kind = weighted(weights, chance())) {
    const edits = kinds[kind].edits(doc, author);
    if (edits.length > 0) {
      const heats = edits.map((edit) => edit.places.reduce(heated, 1));
      return edits[weighted(heats, chance())];
    }
    weights[kind] = 0;
  }
  return undefined;
}

/**
 * Returns a list of edits that run one after the other. Unless the parts are asked for, it is composed
 * into one. It stays apart, too, if the library throws, so that the caller meets the throw and reports it.
 * @template Doc, Op
 * @param {Sampled<Doc, Op>} library
 * @param {Doc} doc
 * @param {Draw} draw
 * @returns {Op[]}
 */
function sample(library, doc, draw) {
  const chance = series(draw.seed);
  /** @type {Op[]} */
  const parts = [];
  while (parts.length < draw.count) {
    const author = library.author(draw.site, draw.fresh?.[parts.length]);
    const edit = drawEdit(library.kinds, doc, author, draw.mix, chance);
    if (edit === undefined) break;
    const part = JSON.stringify(edit.make());
    parts.push(JSON.parse(part));
    if (parts.length === draw.count) break;
    try {
      doc = library.apply(doc, JSON.parse(part));
    } catch {
      return parts;
    }
  }
  if (draw.parts || parts.length < 2) return parts;
  try {
    return [copy(parts).reduce((all, next) => library.compose(all, next))];
  } catch {
    return parts;
  }
}

module.exports = { sample };
