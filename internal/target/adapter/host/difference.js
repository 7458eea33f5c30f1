// Compares all the state of two objects that can be seen: unlike isDeepStrictEqual, private fields too.
"use strict";
const { types } = require("node:util");
const { privateFields } = require("./inspect.js");

/** @param {string | symbol} key @returns {string} the part of a path that leads to a property */
function step(key) {
  if (typeof key === "symbol") return `[${key.toString()}]`;
  return /^[A-Za-z_$][\w$]*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
}

/** @param {unknown} value @returns {value is object} */
const isObject = (value) => typeof value === "object" && value !== null;

/**
 * A tree may hold one value in two forms, and then has a method that says so.
 * @param {object} a @param {object} b @returns {boolean}
 */
function callsItselfEqual(a, b) {
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  return ["equals", "eq", "isEqual"].some((name) => {
    const method = Reflect.get(a, name);
    return typeof method === "function" && method.call(a, b) === true;
  });
}

/** Prototypes whose instances have no private fields. Asking the engine is slow, so it is done once. */
const withoutPrivateFields = new WeakSet([Object.prototype, Array.prototype]);

/** @param {object} object @returns {Map<string, unknown>} what it holds, by the step that leads there */
function stateOf(object) {
  /** @type {Map<string, unknown>} */
  const state = new Map();
  for (const key of Reflect.ownKeys(object)) {
    if (key !== "length" || !Array.isArray(object)) state.set(step(key), Reflect.get(object, key));
  }
  if (types.isMap(object) || types.isSet(object)) state.set(".entries()", [...object.entries()]);
  if (types.isDate(object) || types.isBoxedPrimitive(object)) state.set(".valueOf()", object.valueOf());
  const prototype = Object.getPrototypeOf(object) ?? Object.prototype;
  if (!withoutPrivateFields.has(prototype)) {
    const fields = privateFields(object);
    if (fields.size === 0) withoutPrivateFields.add(prototype);
    for (const [name, value] of fields) state.set(`.${name}`, value);
  }
  return state;
}

/** One comparison of two values. */
class Comparison {
  /** @type {Map<unknown, Set<unknown>>} the pairs that were entered, since a value may contain itself */
  #entered = new Map();
  #allowsPadding;

  /** @param {boolean} allowsPadding a part that one lacks may be empty in the other: ["a"] and ["a", [""]] */
  constructor(allowsPadding) {
    this.#allowsPadding = allowsPadding;
  }

  /** @param {unknown} a @param {unknown} b @returns {string | undefined} the path of the first difference */
  difference(a, b) {
    if (a === b || Object.is(a, b) || (typeof a === "function" && typeof b === "function")) return undefined;
    const isPadding = this.#allowsPadding && (a === undefined || b === undefined);
    if (isPadding && !(a ?? b)) return undefined;
    if (isPadding ? !isObject(a ?? b) : !isObject(a) || !isObject(b)) return "";
    const partners = this.#entered.get(a) ?? new Set();
    if (partners.has(b)) return undefined;
    this.#entered.set(a, partners.add(b));
    if (isObject(a) && isObject(b) && callsItselfEqual(a, b)) return undefined;
    const ofA = stateOf(a ?? {});
    const ofB = stateOf(b ?? {});
    for (const name of new Set([...ofA.keys(), ...ofB.keys()])) {
      const path = this.difference(ofA.get(name), ofB.get(name));
      if (path !== undefined) return name + path;
    }
    return undefined;
  }
}

module.exports = { Comparison, callsItselfEqual, step };
