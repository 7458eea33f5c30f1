// Draws one operation from a catalogue, for the random engine.
//
// Bugs need operations that meet, and uniform choice seldom makes them meet. So all the operations of a
// scenario share a `mix`, which switches some kinds of edit off and makes some places hot. One scenario
// may thus be nothing but moves and removals around one node, and the next all text edits.
"use strict";
const { hashed, series, weighted } = require("./chance.js");
const { upTo } = require("./documents.js");

/** @import {Author, Edit, Kind} from "./types.js" */

/** A mix has one leading kind, and switches on one of these shares of the others. */
const OTHER_KINDS_ON = [0, 0.15, 0.5];

/** The share of the mixes in which sites use keys of their own. Edits there can never meet. */
const WITH_OWN_KEYS = 0.2;

/** A kind that is off is still used where no other has an edit. */
const WEIGHT_WHEN_OFF = 1e-6;

/** The share of the places that a mix makes hot. */
const PLACES_HOT = 0.3;

/** Each hot place multiplies an edit's weight by one of these. With 1, a mix has no focus. */
const HEATS = [1, 4, 16];

/** So many edits of a kind are drawn evenly, and then one of those by its heat. */
const CANDIDATES = 5;

/** The length to which Author.some thins a list. */
const FEW = 12;

/** Variety is counted on so many documents with JSON this short, and up to so many ways on each. */
const DOCUMENTS_COUNTED = 50;
const SHORT_JSON = 100;
const MANY_WAYS = 40;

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
 * @property {number[]} variety in how many ways each kind can touch a document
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
 * @param {Author} author
 * @param {() => number} chance
 * @returns {Author} a copy that thins long lists at random
 */
const thinning = (author, chance) => ({
  ...author,
  some: (items) => (items.length <= FEW ? items : upTo(FEW).map(() => items[Math.floor(chance() * items.length)])),
});

/**
 * @param {number} mix
 * @param {string} name
 * @param {number[]} settings
 * @returns {number} the setting of that name in this mix
 */
const setting = (mix, name, settings) => settings[Math.floor(hashed(mix, name) * settings.length)];

/**
 * @template Doc, Op
 * @param {Sampled<Doc, Op>} library
 * @param {Doc} doc
 * @param {Author} author
 * @param {number} mix
 * @param {() => number} chance
 * @returns {Edit<Op> | undefined}
 */
function drawEdit({ kinds, variety }, doc, author, mix, chance) {
  const heat = setting(mix, "heat", HEATS);
  /** @type {(weight: number, place: string | number) => number} */
  const heated = (weight, place) => (hashed(mix, place) < PLACES_HOT ? weight * heat : weight);
  const leading = weighted(variety, hashed(mix, "leading"));
  const share = setting(mix, "kinds", OTHER_KINDS_ON);
  /** @type {number[]} */
  const weights = kinds.map((_, i) => (i === leading || hashed(~mix, i) < share ? 1 : WEIGHT_WHEN_OFF));
  for (let kind = weighted(weights, chance()); kind >= 0; kind = weighted(weights, chance())) {
    const edits = kinds[kind].edits(doc, author);
    if (edits.length > 0) {
      const candidates = upTo(CANDIDATES).map(() => edits[Math.floor(chance() * edits.length)]);
      const heats = candidates.map((edit) => edit.places().reduce(heated, 1));
      return candidates[weighted(heats, chance())];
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
    const author = thinning(library.author(draw.site, draw.fresh?.[parts.length]), chance);
    if (hashed(draw.mix, "keys") >= WITH_OWN_KEYS) author.keys = [];
    const edit = drawEdit(library, doc, author, draw.mix, chance);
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

/**
 * Counts the different sets of places that each kind touches, on some of the documents. A kind with
 * more of them has more ways to meet others, and leads more mixes.
 * @template Doc, Op
 * @param {Kind<Doc, Op>[]} kinds
 * @param {Doc[]} documents
 * @param {Author} author
 * @returns {number[]}
 */
function varietyOf(kinds, documents, author) {
  const short = documents.filter((doc) => JSON.stringify(doc).length <= SHORT_JSON);
  const some = short.filter((_, i) => i % Math.ceil(short.length / DOCUMENTS_COUNTED) === 0);
  const thrifty = thinning(author, series(0));
  /** @type {(kind: Kind<Doc, Op>, doc: Doc) => number} */
  const ways = (kind, doc) => new Set(kind.edits(doc, thrifty).map((edit) => edit.places().join(" "))).size;
  return kinds.map((kind) => some.reduce((sum, doc) => sum + Math.min(ways(kind, doc), MANY_WAYS), 1));
}

module.exports = { sample, varietyOf };
