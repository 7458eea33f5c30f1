// Two facts that only the engine has: an object's private fields, and the scripts that were compiled.
// The session stays inside this process, and opens no port.
"use strict";
const path = require("node:path");
const { fileURLToPath } = require("node:url");

/** @returns {import("node:inspector").Session} one whose commands are answered before post returns */
function connect() {
  const session = new (require("node:inspector").Session)();
  session.connect();
  return session;
}

/** @typedef {import("node:inspector").Runtime.RemoteObject} Remote The engine's handle on a value. */

/** @param {object} instance @returns {Map<string, unknown>} the values by their names, such as "#text" */
function privateFields(instance) {
  const handle = "otcheck.inspected";
  const session = connect();
  /** @type {{instance: object, fields?: Map<string, unknown>}} */
  const shared = { instance };
  Reflect.set(globalThis, handle, shared);
  session.post("Runtime.evaluate", { expression: `globalThis["${handle}"].instance` }, (_error, evaluated) => {
    const { objectId } = evaluated.result;
    session.post("Runtime.getProperties", { objectId, ownProperties: true }, (_, found) => {
      const reply = /** @type {{privateProperties?: {name: string, value?: Remote}[]}} */ (found);
      // Private methods and accessors are listed too, and hold nothing.
      const fields = (reply.privateProperties ?? []).filter(({ value }) => value && value.type !== "function");
      // A handle turns back into its value only as the argument of a call.
      session.post("Runtime.callFunctionOn", {
        objectId,
        functionDeclaration: `(names, ...values) => {
          globalThis["${handle}"].fields = new Map(names.map((name, i) => [name, values[i]]));
        }`,
        arguments: [{ value: fields.map(({ name }) => name) }, ...fields.map(({ value }) => value ?? {})],
      });
    });
  });
  Reflect.deleteProperty(globalThis, handle);
  session.disconnect();
  if (shared.fields === undefined) throw new Error("this Node.js cannot show an object's private fields");
  return shared.fields;
}

/**
 * Follows the files whose code this process has loaded, by import or require, now or later.
 * @returns {() => string[]} a function that lists the files that are new since it was last called
 */
function watchLoadedFiles() {
  /** @type {string[]} */
  let compiled = [];
  const session = connect();
  session.on("Debugger.scriptParsed", ({ params: { url } }) => {
    if (url.startsWith("file:")) compiled.push(fileURLToPath(url));
    else if (path.isAbsolute(url)) compiled.push(url);
  });
  session.post("Debugger.enable"); // it reports the earlier scripts too
  session.post("Debugger.setSkipAllPauses", { skip: true });
  const listed = new Set();
  return () => {
    // JSON files and native add-ons are no scripts, but require keeps them.
    const files = new Set([...compiled, ...Object.keys(require.cache)].filter((file) => !listed.has(file)));
    compiled = [];
    for (const file of files) listed.add(file);
    return [...files];
  };
}

module.exports = { privateFields, watchLoadedFiles };
