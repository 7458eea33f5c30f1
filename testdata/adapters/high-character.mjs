// Inserts of a character above U+E000, which old versions of unicount take for half of a pair.
import library from "ot-text-unicode";

export const { apply, transform } = library.type;
export const documents = () => [""];
export function* edits(doc) {
  for (const letter of "y\uff01") {
    yield [letter];
    for (let skip = 1; skip <= [...doc].length; skip++) yield [skip, letter];
  }
}
