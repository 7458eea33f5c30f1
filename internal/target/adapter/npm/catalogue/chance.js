// Seeded chance. Math.random takes no seed, and a sample must come again from --seed.
"use strict";

/**
 * Maps a seed and a key to a number from 0 up to 1. Equal arguments give equal numbers.
 * @param {number} seed
 * @param {string | number} key
 * @returns {number}
 */
function hashed(seed, key) {
  let hash = seed;
  if (typeof key === "number") {
    hash = stir(stir(hash) + key);
  } else {
    for (let i = 0; i < key.length; i++) hash = stir(hash + key.charCodeAt(i));
  }
  return (stir(hash) >>> 0) / 2 ** 32;
}

/**
 * Spreads each bit of a 32-bit number over all the others.
 * @param {number} value
 * @returns {number}
 */
function stir(value) {
  const once = Math.imul(value ^ (value >>> 16), 0x45d9f3b);
  const twice = Math.imul(once ^ (once >>> 16), 0x45d9f3b);
  return twice ^ (twice >>> 16);
}

/**
 * @param {number} seed
 * @returns {() => number} a series of numbers from 0 up to 1
 */
function series(seed) {
  let drawn = 0;
  return () => hashed(seed, drawn++);
}

/**
 * Picks an index in proportion to its weight, or -1 if all weights are 0.
 * @param {number[]} weights
 * @param {number} chance from 0 up to 1
 * @returns {number}
 */
function weighted(weights, chance) {
  let rest = chance * weights.reduce((sum, weight) => sum + weight, 0);
  for (let i = 0; i < weights.length; i++) {
    rest -= weights[i];
    if (rest < 0) return i;
  }
  return -1;
}

module.exports = { hashed, series, weighted };
