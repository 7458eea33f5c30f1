// Loads what is to be checked: a user's JavaScript or TypeScript module, or a known npm library.
"use strict";
const { createHash } = require("node:crypto");
const fs = require("node:fs");
const { createRequire } = require("node:module");
const path = require("node:path");
const { pathToFileURL } = require("node:url");

/**
 * @typedef {object} Load What to load. A library's adapter gets all of it, as `bounds`.
 * @property {string} [file] the absolute path of a user's adapter
 * @property {boolean} [typescript] that file is TypeScript
 * @property {string} [package] the name of a known library
 * @property {string} [source] that library's adapter, as the body of a function
 */
/** @typedef {Record<string, unknown>} Exports */

const HOST_FOLDER = path.dirname(__dirname);
const REQUIRED = ["documents", "edits", "apply", "transform"];
const OPTIONAL = ["view", "text", "compose", "invert", "invariant", "label"];

/** @param {string} file @returns {boolean} whether it is a file, and not one of otcheck's */
const isUsersFile = (file) => !file.startsWith(HOST_FOLDER + path.sep) && fs.existsSync(file);

/** @param {string} folder @param {string} name @returns {string | undefined} the package's main file */
function resolveFrom(folder, name) {
  try {
    return createRequire(path.join(folder, "index.js")).resolve(name);
  } catch {
    return undefined;
  }
}

/**
 * Many packages do not export their package.json, so it is looked for above their main file.
 * @param {string} name @returns {string | undefined}
 */
function installedVersion(name) {
  let folder = resolveFrom(process.cwd(), name) ?? "";
  while (folder !== path.dirname(folder)) {
    folder = path.dirname(folder);
    const file = path.join(folder, "package.json");
    const manifest = fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, "utf8")) : {};
    if (manifest.name && manifest.version) return String(manifest.version);
  }
  return undefined;
}

/** @param {string} name @param {Load} load @returns {Exports} */
function loadLibrary(name, load) {
  if (!resolveFrom(process.cwd(), name)) {
    throw new Error(`the package is not installed here; run: npm install ${name}`);
  }
  const usersRequire = createRequire(path.join(process.cwd(), "index.js"));
  const shared = (/** @type {string} */ file) => require(path.join(HOST_FOLDER, "npm", file));
  const exported = "; return { documents, edits, apply, transform, view, control };";
  return new Function("require", "bounds", "shared", load.source + exported)(usersRequire, load, shared);
}

/**
 * The project's tsx comes first, because Node's own stripping knows neither enums nor tsconfig.json.
 * @param {string} file @returns {Promise<Exports>}
 */
async function importTypeScript(file) {
  const tsx = resolveFrom(path.dirname(file), "tsx") ?? resolveFrom(process.cwd(), "tsx");
  if (tsx) await import(pathToFileURL(tsx).href);
  // Imported as CommonJS, a file would not have its own imports compiled.
  if (tsx && file.endsWith(".cts")) return require(file);
  try {
    return await import(pathToFileURL(file).href);
  } catch (thrown) {
    if (tsx || !(thrown instanceof Error)) throw thrown;
    const code = "code" in thrown ? String(thrown.code) : "";
    const install = "run: npm install --save-dev tsx";
    if (code === "ERR_UNKNOWN_FILE_EXTENSION") {
      const message = `TypeScript needs Node.js 22.6 or later, or tsx, and this is ${process.version} without tsx`;
      throw new Error(`${message}; ${install}`, { cause: thrown });
    }
    const isRelativeImport = code === "ERR_MODULE_NOT_FOUND" && thrown.message.startsWith("Cannot find module");
    const isTakenForCommonJS = /^(Unexpected token 'export'|Cannot use import statement)/.test(thrown.message);
    if (code === "ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX" || isRelativeImport || isTakenForCommonJS) {
      const message = `Node.js only strips types, and says: ${thrown.message.split("\n")[0]}`;
      throw new Error(`${message}; ${install}`, { cause: thrown });
    }
    throw thrown;
  }
}

/**
 * Importing CommonJS gives its exports as `default`, and tsc puts a default export under `default`
 * once more. The adapter is the layer with the most of the required functions, and the inner at a tie.
 * @param {Exports} loaded @returns {Exports}
 */
function unwrap(loaded) {
  const inside = (/** @type {Exports} */ layer) => /** @type {Exports} */ (layer.default ?? layer);
  const score = (/** @type {Exports} */ layer) => REQUIRED.filter((name) => typeof layer[name] === "function").length;
  const layers = [inside(inside(loaded)), inside(loaded), loaded];
  return layers.reduce((best, layer) => (score(layer) > score(best) ? layer : best));
}

/**
 * @param {Load} load
 * @returns {Promise<{adapter: Exports, outside: string[]}>} outside names the optional exports that stand
 * beside a default export, and so are no part of the adapter
 */
async function loadAdapter(load) {
  if (load.package) return { adapter: loadLibrary(load.package, load), outside: [] };
  const file = String(load.file);
  const loaded = await (load.typescript ? importTypeScript(file) : import(pathToFileURL(file).href));
  const adapter = unwrap(loaded);
  const isOutside = (/** @type {string} */ name) => !adapter[name] && (loaded[name] || loaded.default?.[name]);
  return { adapter, outside: [...OPTIONAL, "control"].filter(isOutside) };
}

/**
 * Hashes the adapter and the CommonJS files that it loads at once. It is part of the key of a state
 * folder, so it must stay as it is for stored folders to open; the other files are compared one by one.
 * @param {Load} load @returns {string}
 */
function digest(load) {
  // What tsx itself loads depends on its cache.
  const required = load.typescript ? [] : Object.keys(require.cache).filter(isUsersFile);
  const hash = createHash("sha256");
  for (const file of new Set(load.file ? [load.file, ...required] : required)) hash.update(fs.readFileSync(file));
  return hash.digest("hex").slice(0, 16);
}

/** @param {Exports} adapter @returns {string[]} its keys, and its methods if it is an instance of a class */
function namesOf(adapter) {
  const prototype = Object.getPrototypeOf(adapter);
  const isInstance = typeof adapter === "object" && prototype !== null && prototype !== Object.prototype;
  const methods = isInstance ? Object.getOwnPropertyNames(prototype) : [];
  return [...Object.keys(adapter), ...methods.filter((name) => name !== "constructor")];
}

/** @param {Exports} adapter @param {string[]} outside @param {Load} load @returns {Exports} the result of "hello" */
function greeting(adapter, outside, load) {
  const offered = OPTIONAL.filter((name) => typeof adapter[name] === "function");
  return {
    protocol: 1,
    control: adapter.control,
    version: digest(load),
    ...Object.fromEntries(offered.map((name) => [name, true])),
    host: {
      missing: REQUIRED.filter((name) => typeof adapter[name] !== "function"),
      exports: namesOf(adapter),
      outside,
      installed: load.package ? installedVersion(load.package) : undefined,
      kinds: load.package ? adapter.kinds : undefined,
    },
  };
}

module.exports = { greeting, isUsersFile, loadAdapter };
