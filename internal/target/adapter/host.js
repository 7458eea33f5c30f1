// Serves a JavaScript adapter over the JSON-lines protocol. It runs as `node -e`, so that users
// install nothing.
"use strict";
(() => {
  const { createHash } = require("node:crypto");
  const fs = require("node:fs");
  const { createRequire } = require("node:module");
  const path = require("node:path");
  const { pathToFileURL } = require("node:url");

  /**
   * @typedef {null | boolean | number | string | Json[] | {[key: string]: Json}} Json
   * @typedef {{file?: string, package?: string, source?: string, docLen: number, maxLen: number, letters: number}} Load
   * @typedef {{id: number, call: string, load: Load, doc: Json, op: Json, other: Json, side: string, site: number}} Request
   */

  /** A fault of the adapter itself, as opposed to a throw in the code under test. */
  class Fatal extends Error {}

  // Standard output is the protocol's, so whatever the adapter prints goes to standard error.
  const send = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);

  let adapter;
  let replacer;

  /** @param {unknown} thrown @returns {string} */
  function describe(thrown) {
    if (thrown instanceof Error) return thrown.name === "Error" ? thrown.message : `${thrown.name}: ${thrown.message}`;
    try {
      return typeof thrown === "string" ? thrown : String(JSON.stringify(thrown));
    } catch {
      return String(thrown);
    }
  }

  /** JSON would silently turn these into {} or null, and different documents into equal ones. */
  function refuseLossy(_key, value) {
    const lossy = value instanceof Map || value instanceof Set || value instanceof RegExp;
    if (lossy || (typeof value === "number" && !Number.isFinite(value))) throw new Error(`it holds ${lossy ? "a " + value.constructor.name : value}`);
    return value;
  }

  /** @param {Iterable<string>} files @returns {string} */
  function digest(files) {
    const hash = createHash("sha256");
    for (const file of files) hash.update(fs.readFileSync(file));
    return hash.digest("hex").slice(0, 16);
  }

  /** @param {Load} load */
  function loadLibrary(load) {
    const find = createRequire(path.join(process.cwd(), "index.js"));
    try {
      find.resolve(load.package);
    } catch {
      throw new Error(`the package is not installed here; run: npm install ${load.package}`);
    }
    const exported = "; return { documents, edits, apply, transform, view, control };";
    return new Function("require", "bounds", load.source + exported)(find, load);
  }

  /** @param {Load} load */
  async function hello(load) {
    try {
      if (load.package) {
        adapter = loadLibrary(load);
      } else {
        const loaded = await import(pathToFileURL(load.file).href);
        adapter = loaded.default?.transform || loaded.default?.edits ? loaded.default : loaded;
        replacer = refuseLossy;
      }
    } catch (thrown) {
      const missing = /^Cannot find (?:module|package) '((?:@[^/']+\/)?[^./'][^/':]*)['/]/.exec(thrown?.message);
      const place = /([^\s(/\\]+\.[cm]?js:\d+)/.exec(thrown?.stack);
      const advice = missing ? `; run: npm install ${missing[1]}` : place && !load.package ? ` (${place[1]})` : "";
      throw new Fatal(`failed to load: ${describe(thrown).split("\n")[0]}${advice}`);
    }
    for (const name of ["documents", "edits", "apply", "transform"]) {
      if (typeof adapter[name] !== "function") throw new Fatal(`failed to load: it must export the function ${name}`);
    }
    const files = new Set([load.file, ...Object.keys(require.cache)].filter((file) => file && fs.existsSync(file)));
    return { protocol: 1, control: adapter.control, view: typeof adapter.view === "function", version: digest(files) };
  }

  /** @param {Request} request */
  function dispatch(request) {
    switch (request.call) {
      case "hello":
        return hello(request.load);
      case "documents":
        return adapter.documents();
      case "edits":
        return adapter.edits(request.doc, request.site);
      case "apply":
        return adapter.apply(request.doc, request.op);
      case "transform":
        return adapter.transform(request.op, request.other, request.side);
      default:
        return adapter.view(request.doc);
    }
  }

  /** @param {Request} request @returns {string} */
  function encode({ call }, result) {
    const generated = (call === "documents" || call === "edits") && typeof result === "object" && result?.[Symbol.iterator];
    try {
      const text = JSON.stringify(generated ? [...result] : result, replacer);
      if (text === undefined) throw new Error(`it is ${typeof result}; is a return missing?`);
      return text;
    } catch (thrown) {
      throw new Fatal(`must return plain JSON from ${call}, but ${describe(thrown).split("\n")[0]}`);
    }
  }

  async function serve() {
    let partial = "";
    for await (const chunk of process.stdin.setEncoding("utf8")) {
      const lines = (partial + chunk).split("\n");
      partial = lines.pop();
      // Replies go out in bunches, but often enough that a slow adapter is not taken to hang.
      let replies = "\n";
      let sentAt = Date.now();
      for (const line of lines) {
        const request = JSON.parse(line);
        try {
          const result = dispatch(request);
          replies += `{"id":${request.id},"result":${encode(request, result instanceof Promise ? await result : result)}}\n`;
        } catch (thrown) {
          replies += JSON.stringify({ id: request.id, [thrown instanceof Fatal ? "fatal" : "error"]: describe(thrown) }) + "\n";
        }
        if (Date.now() - sentAt > 50) {
          send(replies);
          [replies, sentAt] = ["\n", Date.now()];
        }
      }
      send(replies);
    }
    process.exit(0);
  }

  process.on("uncaughtException", (thrown) => {
    console.error(describe(thrown).split("\n")[0]);
    process.exit(1);
  });
  serve();
})();
