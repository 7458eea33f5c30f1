// Lists a catalogue's first documents.
"use strict";
const { series } = require("./chance.js");

/** @import {Bounds, Choose} from "./types.js" */

/** An exhaustive search of more documents than this would never end. */
const MOST_SEARCHED = 200_000;

/** A sampler gets about this many documents at most. The larger a size, the smaller its share. */
const MOST_SAMPLED = 20_000;

/** Sizes up to this one are listed whole even for a sampler. sampling.go relies on that. */
const WHOLE_SIZES = 5;

/**
 * @param {number} count
 * @returns {number[]} 0, 1, ... count - 1
 */
function upTo(count) {
  const numbers = [];
  for (let i = 0; i < count; i++) numbers.push(i);
  return numbers;
}

/**
 * The characters of a first document. They all differ, and none is among the letters that sites insert.
 * @param {number} index
 * @returns {string}
 */
const character = (index) => String.fromCodePoint(index < 23 ? 97 + index : 0x4e00 + index);

/**
 * Runs build on every series of choices, the way an odometer counts: [0,0], [0,1], [1,0], ...
 * @template Doc
 * @param {(choose: Choose) => Doc} build
 * @param {number} limit
 * @returns {Doc[] | undefined} undefined if there are more than limit
 */
function everyChoice(build, limit) {
  /** @type {{chosen: number, count: number}[]} */
  const wheels = [];
  const built = [];
  do {
    if (built.length >= limit) return undefined;
    let at = 0;
    built.push(build((count) => (wheels[at++] ??= { chosen: 0, count }).chosen));
    while (wheels.length > 0) {
      const last = wheels[wheels.length - 1];
      last.chosen++;
      if (last.chosen < last.count) break;
      wheels.pop();
    }
  } while (wheels.length > 0);
  return built;
}

/**
 * Lists the documents of each size up to --doc-len, smallest first. Where a size has too many, a
 * sampler gets a fixed random part of them, and a search is refused.
 * @template Doc
 * @param {(size: number, choose: Choose) => Doc} document
 * @param {Bounds} bounds
 * @returns {Doc[]}
 */
function firstDocuments(document, bounds) {
  /** @type {Map<string, Doc>} */
  const documents = new Map();
  for (const size of upTo(bounds.docLen + 1)) {
    const share = Math.ceil(MOST_SAMPLED / (bounds.docLen + 1) / Math.max(1, size / WHOLE_SIZES));
    const mayBePart = bounds.sampling && size > WHOLE_SIZES;
    let built = everyChoice((choose) => document(size, choose), mayBePart ? share : MOST_SEARCHED);
    if (built === undefined && !mayBePart) {
      throw new Error(`size ${size} has too many documents to search; lower --doc-len, or use --engine random`);
    }
    const chance = series(size);
    built ??= upTo(share).map(() => document(size, (count) => Math.floor(chance() * count)));
    for (const doc of built) documents.set(JSON.stringify(doc), doc);
  }
  return [...documents.values()];
}

module.exports = { character, firstDocuments, upTo };
