// What the built-in adapters share. Each one's own file follows this text, with `bounds` in scope.
// In those files, the part above the "Search" comment is also pasted into generated tests.

/** @param {number} count @returns {number[]} */
const upTo = (count) => [...Array(Math.max(0, count)).keys()];

// First a character above U+E000 and one outside the BMP, which trip up code that counts UTF-16 units.
const letters = upTo(bounds.letters).map((i) => ["！", "😀", "x", "y", "z"][i] ?? String.fromCodePoint(0x430 + i));

/** @param {string} [fresh] @returns {string[]} what an edit may insert, which under a list property is a start of fresh */
const insertable = (fresh) =>
  fresh === undefined
    ? letters.flatMap((letter) => upTo(bounds.maxLen).map((n) => letter.repeat(n + 1)))
    : [...fresh].slice(0, bounds.maxLen).map((_, n, all) => all.slice(0, n + 1).join(""));

/** @returns {string[]} "", "a", "ab", ... */
const texts = () =>
  upTo(bounds.docLen + 1).map((length) => String.fromCodePoint(...upTo(length).map((i) => (i < 23 ? 97 + i : 0x4e00 + i))));

/** @typedef {{pos: number, length: number, rest: number, insert?: string}} Splice */

/**
 * Every insert and range delete, at whole characters.
 * @param {(string | null)[]} cells characters, and null for a tombstone
 * @param {string | undefined} fresh
 * @param {(cell: string) => number} size how many positions the library counts for a character
 * @returns {Splice[]}
 */
function splices(cells, fresh, size = (cell) => cell.length) {
  const offsets = [0];
  for (const cell of cells) offsets.push(offsets.at(-1) + (cell === null ? 1 : size(cell)));
  const lengths = upTo(bounds.maxLen).map((n) => n + 1);
  return offsets.flatMap((pos, i) => [
    ...insertable(fresh).map((insert) => ({ pos, length: 0, rest: offsets.at(-1) - pos, insert })),
    ...lengths
      .filter((n) => i + n <= cells.length && !cells.slice(i, i + n).includes(null))
      .map((n) => ({ pos, length: offsets[i + n] - pos, rest: offsets.at(-1) - offsets[i + n] })),
  ]);
}

/** Drops the skips of length 0, which the libraries refuse. */
const components = (...parts) => parts.filter((part) => part !== 0);

/**
 * Every insert, range delete, replacement and move in a list, as built by make. The last two reorder and
 * overwrite by design, so a list property leaves them out.
 * @param {string[]} list
 */
const listEdits = (list, fresh, make) =>
  upTo(list.length + 1).flatMap((i) => [
    ...(fresh === undefined ? letters : [...fresh].slice(0, 1)).map((letter) => make.insert(i, letter)),
    ...upTo(Math.min(bounds.maxLen, list.length - i)).map((n) => make.remove(i, list.slice(i, i + n + 1))),
    ...(i < list.length && fresh === undefined ? letters.map((letter) => make.replace(i, list[i], letter)) : []),
    ...(i < list.length && fresh === undefined ? upTo(list.length).filter((to) => to !== i).map((to) => make.move(i, to)) : []),
  ]);

/** Inserts and deletes in a Delta document, and bold set and unset over each range. */
const deltaEdits = (doc, site, fresh) =>
  splices([...doc.map((op) => op.insert ?? "").join("")], fresh).flatMap(({ pos, length, insert }) => {
    const changes = insert ? [{ insert }] : [{ delete: length }, ...[true, null].map((bold) => ({ retain: length, attributes: { bold } }))];
    return changes.map((change) => (pos ? [{ retain: pos }, change] : [change]));
  });

const deltaDocuments = () => texts().map((text) => (text ? [{ insert: text }] : []));

