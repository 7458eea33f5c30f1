// JSON documents as trees, and the edits that ot-json0 and ot-json1 share.
"use strict";
const { character, upTo } = require("./documents.js");
const { filled, gaps, ranges } = require("./splices.js");

/** @import {Author, Bounds, Choose, Edit, Json, JsonObject, Kind} from "./types.js" */
/** @import {Splice} from "./splices.js" */

/** @typedef {(string | number)[]} Path */
/** @typedef {{path: Path, value: Json}} Node */

/**
 * How one library spells its operations.
 * @template Op
 * @typedef {object} Spelling
 * @property {(path: Path, value: Json) => Op} insert
 * @property {(path: Path, old: Json) => Op} remove
 * @property {(path: Path, old: Json, value: Json) => Op} replace
 * @property {(from: Path, to: Path) => Op} move within one list; `to` is a place in the list without the item
 * @property {(path: Path, amount: number) => Op} add
 * @property {(text: string) => number[]} offsets
 * @property {(path: Path, splice: Splice, old: string) => Op} splice
 */

/** @type {(value: Json) => value is JsonObject} */
const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/**
 * @param {number} size counts the root, and is taken as 1 if it is 0
 * @param {Choose} choose
 * @returns {Json} a tree of lists and objects, whose strings and numbers all differ
 */
function tree(size, choose) {
  let leaves = 0;
  /** @type {(nodes: number) => Json} */
  const grow = (nodes) => {
    const shapes = nodes === 1 ? ["list", "object", "string", "number"] : ["list", "object"];
    const shape = shapes[choose(shapes.length)];
    if (shape === "number" || shape === "string") {
      leaves++;
      return shape === "number" ? leaves : character(2 * leaves - 2) + character(2 * leaves - 1);
    }
    const children = [];
    for (let left = nodes - 1; left > 0; ) {
      const share = 1 + choose(left);
      children.push(grow(share));
      left -= share;
    }
    return shape === "list" ? children : Object.fromEntries(children.map((child, i) => [character(i), child]));
  };
  return grow(Math.max(1, size));
}

/**
 * Under a list property a document must be one sequence: a list of characters, or a string in an object.
 * Removing a container or moving an item would lose or reorder characters by design.
 * @param {number} size
 * @param {Choose} choose
 * @returns {Json}
 */
function sequence(size, choose) {
  const characters = upTo(size).map(character);
  return choose(2) === 0 ? characters : { text: characters.join("") };
}

/**
 * @param {Json} value
 * @param {Path} path
 * @param {Node[]} found
 * @returns {Node[]} the root, then all below it
 */
function nodes(value, path = [], found = []) {
  found.push({ path, value });
  if (Array.isArray(value)) value.forEach((child, i) => nodes(child, [...path, i], found));
  if (isObject(value)) for (const key of Object.keys(value)) nodes(value[key], [...path, key], found);
  return found;
}

/**
 * Lists where a value may be put. An object offers its first free key, on which sites collide, and the
 * site's own keys, which sort before the others.
 * @param {Json} doc
 * @param {Author} author
 * @returns {Path[]}
 */
function slots(doc, author) {
  /** @type {Path[]} */
  const found = [];
  for (const { path, value } of nodes(doc)) {
    if (Array.isArray(value)) for (let i = 0; i <= value.length; i++) found.push([...path, i]);
    if (!isObject(value)) continue;
    let free = 0;
    while (character(free) in value) free++;
    found.push([...path, character(free)]);
    for (const key of author.keys) if (!(key in value)) found.push([...path, key]);
  }
  return found;
}

/** @type {(path: Path) => string[]} An edit touches the place itself and its container. */
const placesOf = (path) => [path.join("/"), path.slice(0, -1).join("/")];

/**
 * @template Op
 * @param {Path} path
 * @param {() => Op} make
 * @returns {Edit<Op>}
 */
const editOn = (path, make) => ({ places: () => placesOf(path), make });

/** @type {(author: Author) => Json[]} null is there because code often mistakes it for "no value" */
const scalars = ({ own, site }) => [...own, 10 * (site + 1), null];

/** @type {() => Json[]} */
const containers = () => [[], {}];

/**
 * @template Op
 * @param {string} name
 * @param {Pick<Spelling<Op>, "offsets" | "splice">} spelling
 * @param {Bounds} bounds
 * @returns {Kind<Json, Op>} inserts and deletes in each embedded string
 */
function textKind(name, { offsets, splice }, bounds) {
  /** @type {(node: Node, author: Author) => Edit<Op>[]} */
  const editsOf = ({ path, value }, author) => {
    const isListItem = bounds.fresh && typeof path[0] === "number";
    if (typeof value !== "string" || isListItem) return [];
    const at = offsets(value);
    const splices = [...filled(gaps(at), author.own), ...filled(ranges(at, bounds.maxLen), [""])];
    return splices.map((one) => editOn(path, () => splice(path, one, value)));
  };
  return { name, edits: (doc, author) => nodes(doc).flatMap((node) => editsOf(node, author)) };
}

/**
 * @template Op
 * @param {Spelling<Op>} spelling
 * @param {Bounds} bounds
 * @returns {Kind<Json, Op>[]}
 */
function treeKinds(spelling, bounds) {
  /** @type {(paths: Path[], values: Json[]) => Edit<Op>[]} */
  const inserting = (paths, values) =>
    paths.flatMap((path) => values.map((value) => editOn(path, () => spelling.insert(path, value))));
  /** @type {(doc: Json) => Edit<Op>[]} The root stays, for a missing document is not JSON. */
  const removing = (doc) =>
    nodes(doc)
      .slice(1)
      .map(({ path, value }) => editOn(path, () => spelling.remove(path, value)));
  /** @type {(node: Node, values: Json[]) => Edit<Op>[]} */
  const replacing = ({ path, value: old }, values) =>
    values.map((value) => editOn(path, () => spelling.replace(path, old, value)));
  /** @type {(node: Node, author: Author) => Edit<Op>[]} */
  const moving = ({ path, value }, author) => {
    const indexes = Array.isArray(value) ? upTo(value.length) : [];
    return author.some(indexes).flatMap((from) =>
      indexes
        .filter((to) => to !== from)
        .map((to) => editOn([...path, from], () => spelling.move([...path, from], [...path, to]))),
    );
  };
  const text = textKind("edits of embedded text", spelling, bounds);
  if (bounds.fresh) {
    return [
      {
        name: "list inserts",
        edits: (doc, author) => (Array.isArray(doc) ? inserting(slots(doc, author), author.own) : []),
      },
      { name: "list removals", edits: (doc) => (Array.isArray(doc) ? removing(doc) : []) },
      text,
    ];
  }
  return [
    { name: "inserted values", edits: (doc, author) => inserting(slots(doc, author), scalars(author)) },
    { name: "inserted lists and objects", edits: (doc, author) => inserting(slots(doc, author), containers()) },
    { name: "removals", edits: removing },
    {
      name: "replacements",
      edits: (doc, author) => nodes(doc).flatMap((node) => replacing(node, [...author.own, ...containers()])),
    },
    { name: "moves within a list", edits: (doc, author) => nodes(doc).flatMap((node) => moving(node, author)) },
    {
      name: "additions to numbers",
      edits: (doc, { site }) =>
        nodes(doc)
          .filter(({ value }) => typeof value === "number")
          .map(({ path }) => editOn(path, () => spelling.add(path, 100 * (site + 1)))),
    },
    text,
  ];
}

/**
 * @param {Json} doc
 * @param {Path} path
 * @returns {Json} doc without the node at path; doc itself stays as it is
 */
function without(doc, [key, ...rest]) {
  if (Array.isArray(doc)) {
    if (rest.length === 0) return doc.filter((_, i) => i !== key);
    return doc.map((child, i) => (i === key ? without(child, rest) : child));
  }
  const copy = { .../** @type {JsonObject} */ (doc) };
  if (rest.length === 0) delete copy[key];
  else copy[key] = without(copy[key], rest);
  return copy;
}

module.exports = { nodes, placesOf, sequence, slots, textKind, tree, treeKinds, without };
