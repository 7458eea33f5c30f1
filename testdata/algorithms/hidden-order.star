"""Two operations always agree on the visible text, but may order the hidden cells differently."""

tombstones = True

def transform(a, b):
    tie = a.kind == INS and a.pos == b.pos
    if b.kind == DEL:
        moves = tie
    elif tie:
        moves = a.site > b.site
    else:
        moves = a.pos >= b.pos
    return a.replace(pos = a.pos + 1) if moves else a
