// Serves a JavaScript adapter over the JSON-lines protocol. It is unpacked from otcheck's binary, so
// that users install nothing.
"use strict";
(() => {
  const { Inspector, isThenable } = require("./host/faithful.js");
  const { watchLoadedFiles } = require("./host/inspect.js");
  const { greeting, isUsersFile, loadAdapter } = require("./host/load.js");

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
  let inspector;
  let newFiles;

  /** @param {unknown} thrown @returns {string} */
  function describe(thrown) {
    if (thrown instanceof Error) return thrown.name === "Error" ? thrown.message : `${thrown.name}: ${thrown.message}`;
    try {
      return typeof thrown === "string" ? thrown : String(JSON.stringify(thrown));
    } catch {
      return String(thrown);
    }
  }

  /** @param {Load} load */
  async function hello(load) {
    let outside;
    try {
      ({ adapter, outside } = await loadAdapter(load));
      inspector = load.package ? undefined : new Inspector();
    } catch (thrown) {
      const missing = /^Cannot find (?:module|package) '((?:@[^/']+\/)?[^./'][^/':]*)['/]/.exec(thrown?.message);
      const place = /([^\s(/\\]+\.[cm]?[jt]s:\d+)/.exec(thrown?.stack);
      const advice = missing ? `; run: npm install ${missing[1]}` : place && !load.package && !thrown.cause ? ` (${place[1]})` : "";
      // A compiler's first line only counts its errors, and the next gives the first of them.
      const [first, second] = describe(thrown).split("\n");
      if (first.endsWith(":") && second) throw new Fatal(`failed to load: ${first} ${second}`);
      throw new Fatal(`failed to load: ${first}${advice}`);
    }
    return greeting(adapter, outside, load);
  }

  /** @param {Request} request */
  function dispatch(request) {
    switch (request.call) {
      case "hello":
        return hello(request.load);
      case "documents":
        return adapter.documents();
      case "edits":
        if (request.fresh === undefined) return adapter.edits(request.doc, request.site);
        return adapter.edits(request.doc, request.site, request.fresh);
      case "apply":
        return adapter.apply(request.doc, request.op);
      case "transform":
        return adapter.transform(request.op, request.other, request.side);
      case "compose":
        return adapter.compose(request.op, request.other);
      case "invert":
        return adapter.invert(request.op, request.doc);
      case "label":
        return adapter.label(request.op);
      case "sample":
        return adapter.sample(request.doc, request.op);
      case "loaded":
        newFiles ??= watchLoadedFiles();
        return newFiles().filter(isUsersFile);
      default:
        return adapter[request.call](request.doc);
    }
  }

  /** @param {Request} request @returns {string} */
  function encode({ call }, result) {
    const generated = (call === "documents" || call === "edits") && typeof result === "object" && result?.[Symbol.iterator];
    if (call === "label") return JSON.stringify(typeof result === "string" ? result : "");
    if (call === "invariant") result = result instanceof Error ? describe(result) || "an error with no message" : (result ?? null);
    try {
      const value = generated ? [...result] : result;
      if (value === undefined) throw new Error("it is undefined; is a return missing?");
      const lost = call === "hello" ? undefined : inspector?.find(value);
      if (lost) throw new Error(`it holds ${lost.what} at result${lost.path}`);
      return JSON.stringify(value);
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
          replies += `{"id":${request.id},"result":${encode(request, isThenable(result) ? await result : result)}}\n`;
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
