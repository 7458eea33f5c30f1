/*
 * OPS sites each make one operation, all concurrent, at positions 0..WINDOW-1 of a blank text, and
 * transform with Imine's function. That function ignores sites, so it is enough to compare one order
 * with each of its adjacent swaps. With NO_TIE_RULE the model must report an error.
 */
#define CELLS (WINDOW + OPS)

/* A letter is 1 or 2 for an insert. A blank cell is 0. */
#define DELETE 0
#define NOP 3

byte origin[OPS], letter[OPS], swap;
hidden byte at[OPS], from[OPS], what[OPS], cell[2 * CELLS], step, prior, c;

/* Adjusts one step to run after a prior one. */
inline adjust() {
  if
  :: what[step] == NOP || what[prior] == NOP || at[step] < at[prior]
  :: else ->
    if
    :: what[prior] == DELETE ->
      if
      :: at[step] > at[prior] -> at[step]--
      :: at[step] == at[prior] && what[step] == DELETE -> what[step] = NOP
      :: else
      fi
    :: what[prior] != DELETE && (at[step] > at[prior] || what[step] == DELETE) -> at[step]++
#ifndef NO_TIE_RULE
    :: what[prior] != DELETE && at[step] == at[prior] && what[step] != DELETE ->
      c = 4 * from[step] + what[step];
      at[step] = at[step] + (c > 4 * from[prior] + what[prior]);
      what[step] = (c == 4 * from[prior] + what[prior] -> NOP : what[step])
#endif
    :: else
    fi
  fi
}

/* Runs all operations on copy 0 of the text in their order, or on copy 1 with one pair swapped. */
inline replica(copy) {
  for (step : 0 .. OPS - 1) {
    c = step + copy * ((step == swap) - (step == swap + 1));
    at[step] = origin[c]; from[step] = origin[c]; what[step] = letter[c];
    for (prior : 0 .. step - 1) { adjust() }
    if
    :: what[step] == NOP
    :: what[step] == DELETE ->
      for (c : at[step] + 1 .. CELLS - 1) { cell[copy * CELLS + c - 1] = cell[copy * CELLS + c] }
      cell[copy * CELLS + CELLS - 1] = 0
    :: else ->
      for (c : 1 .. CELLS - 1 - at[step]) { cell[copy * CELLS + CELLS - c] = cell[copy * CELLS + CELLS - c - 1] }
      cell[copy * CELLS + at[step]] = what[step]
    fi
  }
}

init {
  byte op, choice;
  atomic {
    select (swap : 0 .. OPS - 2);
    for (op : 0 .. OPS - 1) {
      select (choice : 0 .. 3 * WINDOW - 1);
      origin[op] = choice / 3; letter[op] = choice % 3
    }
    skip;
    d_step {
      replica(0);
      replica(1);
      for (c : 0 .. CELLS - 1) { assert(cell[c] == cell[CELLS + c]); cell[c] = 0; cell[CELLS + c] = 0 }
      /* All scenarios end in one state, so that SPIN stores nothing. */
      for (c : 0 .. OPS - 1) { origin[c] = 0; letter[c] = 0 }
      swap = 0; choice = 0
    }
    skip
  }
}
