// The vocabulary of the catalogues. A catalogue lists what one library's manual describes: its
// documents and its kinds of edit. `--edits full` searches or samples them.
"use strict";

/** @typedef {null | boolean | number | string | JsonList | JsonObject} Json */
/** @typedef {Json[]} JsonList */
/** @typedef {{[key: string]: Json}} JsonObject */

/**
 * @typedef {object} Bounds
 * @property {number} docLen
 * @property {number} maxLen
 * @property {number} letters
 * @property {"basic" | "full"} edits
 * @property {boolean} fresh a list property is on, so an edit may only add fresh letters and remove others
 * @property {boolean} sampling the random engine is on, so the documents need not be all there are
 */

/**
 * Whoever makes an edit.
 * @typedef {object} Author
 * @property {number} site
 * @property {string[]} strings every string that may be inserted
 * @property {string[]} own one-letter strings for edits that have many variants already; sites differ in them
 * @property {string[]} keys object keys that no other site uses
 * @property {<Item>(items: Item[]) => Item[]} some all the items in a search, and a few for a sampler; a kind
 *   that pairs two places takes the first from these, or a long document would have too many pairs
 */

/**
 * One edit. Its parts are worked out only if needed, because a sampler wants just one of many.
 * @template Op
 * @typedef {object} Edit
 * @property {() => (string | number)[]} places what it touches; edits that share a place tend to conflict
 * @property {() => Op} make
 */

/**
 * @template Doc, Op
 * @typedef {object} Kind
 * @property {string} name as a verdict lists it
 * @property {(doc: Doc, author: Author) => Edit<Op>[]} edits
 */

/**
 * Picks one of 0 to count - 1.
 * @typedef {(count: number) => number} Choose
 */

/**
 * @template Doc, Op
 * @typedef {object} Catalogue
 * @property {string[]} basicKinds what `--edits basic` covers
 * @property {(size: number, choose: Choose) => Doc} document builds the first document that the choices lead to
 * @property {Kind<Doc, Op>[]} kinds
 * @property {(op: Op) => string} label
 */

module.exports = {};
