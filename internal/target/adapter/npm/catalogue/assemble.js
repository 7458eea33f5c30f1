// Joins a library's binding and its catalogue into the adapter that the host serves.
"use strict";
const { firstDocuments } = require("./documents.js");
const { sample, varietyOf } = require("./sample.js");

/** @import {Author, Bounds, Catalogue} from "./types.js" */
/** @import {Draw} from "./sample.js" */

/**
 * The library's own functions, with the documents and edits of `--edits basic`.
 * @template Doc, Op
 * @typedef {object} Binding
 * @property {() => Doc[]} documents
 * @property {(doc: Doc, site: number, fresh?: string) => Op[]} edits
 * @property {(doc: Doc, op: Op) => Doc} apply
 * @property {(a: Op, b: Op) => Op} compose
 */

/**
 * @template Doc, Op
 * @param {Binding<Doc, Op>} binding
 * @param {Catalogue<Doc, Op>} catalogue
 * @param {Bounds} bounds
 * @param {(fresh?: string) => string[]} insertable the strings that an edit may insert
 */
function assemble(binding, catalogue, bounds, insertable) {
  const basic = { ...binding, label: catalogue.label, kinds: catalogue.basicKinds };
  if (bounds.edits !== "full") return basic;

  /** @type {(site: number, fresh?: string) => Author} */
  const newAuthor = (site, fresh) => {
    const strings = insertable(fresh);
    const letters = strings.filter((string) => [...string].length === 1);
    const own = letters.length > 0 ? [letters[site % letters.length]] : [];
    return { site, strings, own, keys: [`K${site}`], some: (items) => items };
  };
  /** @type {Author[]} */
  const authors = [];
  /** @type {typeof newAuthor} */
  const author = (site, fresh) => (fresh === undefined ? (authors[site] ??= newAuthor(site)) : newAuthor(site, fresh));

  /** @type {typeof binding.edits} */
  const edits = (doc, site, fresh) => {
    const made = catalogue.kinds.flatMap((kind) => kind.edits(doc, author(site, fresh))).map((edit) => edit.make());
    return [...new Map(made.map((op) => [JSON.stringify(op), op])).values()];
  };
  const documents = firstDocuments(catalogue.document, bounds);
  const variety = varietyOf(catalogue.kinds, documents, author(0));
  const sampled = { ...binding, kinds: catalogue.kinds, variety, author };
  return {
    ...basic,
    kinds: catalogue.kinds.map((kind) => kind.name),
    documents: () => documents,
    edits,
    sample: (/** @type {Doc} */ doc, /** @type {Draw} */ draw) => sample(sampled, doc, draw),
  };
}

module.exports = { assemble };
