// JSON.stringify drops or changes some values without a word: a Map becomes {}, and so does an object
// whose state is private. Different documents would then look equal, and a broken adapter would hold.
// So a value passes only where its JSON is shown to carry all of it.
"use strict";
const { isDeepStrictEqual, types } = require("node:util");
const { Comparison, callsItselfEqual, step } = require("./difference.js");
const { privateFields } = require("./inspect.js");

/** @typedef {Record<string | symbol, unknown>} Fields */
/** @typedef {{path: string, what: string}} Loss A part of a value that JSON does not keep. */

/** How many values with a toJSON method are kept, for each class, to compare later ones with. */
const REMEMBERED_PER_CLASS = 10_000;

/** How compilers spell a private field for older engines: as an entry in a WeakMap. */
const COMPILED_PRIVATE_FIELD = /\.get\(this\)|PrivateFieldGet|__privateGet/;

/** @param {string} what @param {string} [path] @returns {Loss} */
const loss = (what, path = "") => ({ path, what });

/** @param {object} value @returns {string} such as "a Map" */
function kindOf(value) {
  const name = value.constructor?.name || Object.prototype.toString.call(value).slice("[object ".length, -1);
  return `${/^[AEIO]/.test(name) ? "an" : "a"} ${name}`;
}

/** @param {unknown} value @returns {value is PromiseLike<unknown>} true for the promises of any library */
const isThenable = (value) => typeof (/** @type {Fields | undefined} */ (value)?.then) === "function";

/** @param {object} value @returns {object[]} its prototypes, short of the one that all objects share */
function prototypes(value) {
  const chain = [];
  for (let next = Object.getPrototypeOf(value); next !== null; next = Object.getPrototypeOf(next)) {
    const isRoot = Object.getPrototypeOf(next) === null && Object.hasOwn(next, "isPrototypeOf");
    if (!isRoot) chain.push(next);
  }
  return chain;
}

/** @param {object} value @returns {[string, PropertyDescriptor][]} */
const inherited = (value) => prototypes(value).flatMap((at) => Object.entries(Object.getOwnPropertyDescriptors(at)));

/** @param {object} value @param {string} getter its name, or "toString" @returns {unknown} */
function read(value, getter) {
  try {
    return getter === "toString" ? value.toString() : Reflect.get(value, getter);
  } catch {
    return "it throws";
  }
}

/** @param {object} value @returns {boolean} whether its content lies where only the engine sees it */
function isExotic(value) {
  const tests = [types.isMap, types.isSet, types.isRegExp, types.isNativeError, types.isArrayBufferView];
  const isTagged = Object.prototype.toString.call(value) !== "[object Object]";
  return tests.some((test) => test(value)) || (isTagged && Object.keys(value).length === 0);
}

/** @param {object} value a Date or a boxed primitive @returns {Loss | undefined} */
function addedProperty(value) {
  const key = Object.keys(value).find((name) => !Object.hasOwn(Object(value.valueOf()), name));
  return key === undefined ? undefined : loss(`a named property of ${kindOf(value)}`, step(key));
}

/** What is learnt once for each class. */
class Shape {
  /** @param {object} instance */
  constructor(instance) {
    const members = inherited(instance);
    // Other methods may change the instance, so they are never called.
    this.getters = members.filter(([name, member]) => member.get || name === "toString").map(([name]) => name);
    this.privateField = [...privateFields(instance).keys()].at(0);
    this.hasCompiledPrivateField = members.some(
      ([, member]) => typeof member.value === "function" && COMPILED_PRIVATE_FIELD.test(String(member.value)),
    );
    // A class may keep constants on its prototype. Object.create(earlier) keeps a document there.
    this.inheritedField = prototypes(instance)
      .filter((at) => !Object.hasOwn(at, "constructor"))
      .flatMap((at) => Object.entries(at))
      .find(([, field]) => typeof field !== "function")?.[0];
    /** @type {Map<string, object>} the first instance that gave each JSON text through toJSON */
    this.firstWithText = new Map();
  }
}

/** Finds what JSON would lose of the values that one adapter returns. */
class Inspector {
  /** @type {WeakMap<object, Shape>} */
  #shapes = new WeakMap();
  /** @type {Set<object>} the objects above the one in hand */
  #above = new Set();

  /** @param {unknown} value @returns {Loss | undefined} the first loss, if there is one */
  find(value) {
    if (value === null || typeof value === "string" || typeof value === "boolean") return undefined;
    if (typeof value === "number") return Number.isFinite(value) ? undefined : loss(String(value));
    if (typeof value !== "object") return loss(value === undefined ? "undefined" : `a ${typeof value}`);
    if (this.#above.has(value)) return loss("a reference to an object that contains it");
    this.#above.add(value);
    try {
      return this.#inObject(value);
    } finally {
      this.#above.delete(value);
    }
  }

  /** @param {object} value @returns {Loss | undefined} */
  #inObject(value) {
    // Some libraries give their promises a toJSON, which describes the promise and not its value.
    if (isThenable(value)) return loss("a promise that was not awaited");
    if ("toJSON" in value && typeof value.toJSON === "function") return this.#inOwnJSON(value, value.toJSON(""));
    if (Array.isArray(value)) return this.#inArray(value);
    if (types.isBoxedPrimitive(value)) return addedProperty(value) ?? this.find(value.valueOf());
    if (isExotic(value)) return loss(kindOf(value));
    const prototype = Object.getPrototypeOf(value);
    const isPlain = prototype === Object.prototype || prototype === null;
    return (isPlain ? undefined : this.#inInstance(value)) ?? this.#inFields(/** @type {Fields} */ (value));
  }

  /** @param {unknown[]} array @returns {Loss | undefined} */
  #inArray(array) {
    for (let i = 0; i < array.length; i++) {
      const found = this.find(array[i]);
      if (found) return loss(found.what, `[${i}]${found.path}`);
    }
    // The keys are the indexes, then "length", then any others.
    const extra = Reflect.ownKeys(array).at(array.length + 1);
    if (extra !== undefined) return loss("a named property of an array", step(extra));
    return Object.getPrototypeOf(array) === Array.prototype ? undefined : this.#inPrivateFields(array);
  }

  /** @param {Fields} object @returns {Loss | undefined} */
  #inFields(object) {
    for (const key of Reflect.ownKeys(object)) {
      // An optional field that is undefined reads the same once JSON has left it out.
      if (object[key] === undefined) continue;
      if (typeof key === "symbol") return loss("a property with a symbol for its key", step(key));
      if (/\p{Surrogate}/u.test(key)) return loss("a property with half a character in its key", step(key));
      if (!Object.prototype.propertyIsEnumerable.call(object, key)) return loss("a non-enumerable property", step(key));
      const found = this.find(object[key]);
      if (found) return loss(found.what, step(key) + found.path);
    }
    return undefined;
  }

  /** @param {object} instance @returns {Shape} */
  #shapeOf(instance) {
    const prototype = Object.getPrototypeOf(instance) ?? Object.prototype;
    const shape = this.#shapes.get(prototype) ?? new Shape(instance);
    this.#shapes.set(prototype, shape);
    return shape;
  }

  /** @param {object} instance @returns {Loss | undefined} */
  #inPrivateFields(instance) {
    const { privateField } = this.#shapeOf(instance);
    return privateField ? loss(`a private field of ${kindOf(instance)}`, `.${privateField}`) : undefined;
  }

  /**
   * An instance of a class passes if its public fields are all that it has. To see that, make a twin
   * from those alone: a getter that then answers otherwise reads something else.
   * @param {object} instance @returns {Loss | undefined}
   */
  #inInstance(instance) {
    const shape = this.#shapeOf(instance);
    if (shape.privateField) return this.#inPrivateFields(instance);
    if (shape.inheritedField) return loss("an inherited property", step(shape.inheritedField));
    const twin = Object.create(Object.getPrototypeOf(instance), Object.getOwnPropertyDescriptors(instance));
    const differing = shape.getters.find((getter) => !isDeepStrictEqual(read(instance, getter), read(twin, getter)));
    if (differing) return loss(`hidden state of ${kindOf(instance)}`, step(differing));
    return shape.hasCompiledPrivateField ? loss(`${kindOf(instance)} with hidden state`) : undefined;
  }

  /**
   * No trip back can tell apart two instances that give the same JSON, so they must be the same.
   * A class that has fromJSON means its JSON to be whole, so its instances may differ in empty parts.
   * @param {object} instance @param {unknown} json what its toJSON returned @returns {Loss | undefined}
   */
  #inOwnJSON(instance, json) {
    if (types.isDate(instance)) return json === null ? loss("an invalid Date") : addedProperty(instance);
    const found = this.find(json);
    if (found) return loss(found.what, `.toJSON()${found.path}`);
    const { firstWithText, getters } = this.#shapeOf(instance);
    const text = JSON.stringify(json);
    const first = firstWithText.get(text);
    // The adapter may have changed the first one since.
    if (first === undefined || JSON.stringify(first) !== text) {
      if (firstWithText.size < REMEMBERED_PER_CLASS) firstWithText.set(text, instance);
      return undefined;
    }
    if (callsItselfEqual(instance, first)) return undefined;
    const comparison = new Comparison(typeof Reflect.get(instance.constructor ?? Object, "fromJSON") === "function");
    /** @param {object} one */
    const answers = (one) => Object.fromEntries([...getters, "toString"].map((getter) => [getter, read(one, getter)]));
    const path = comparison.difference(instance, first) ?? comparison.difference(answers(instance), answers(first));
    return path === undefined ? undefined : loss(`state that the toJSON of ${kindOf(instance)} leaves out`, path);
  }
}

module.exports = { Inspector, isThenable };
