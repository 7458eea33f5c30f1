"""Sun et al. 1998, for single characters: at a tie an insert always moves."""

def transform(a, b):
    if b.kind == INS:
        if a.pos < b.pos:
            return a
        return a.replace(pos = a.pos + 1)
    if a.pos > b.pos:
        return a.replace(pos = a.pos - 1)
    if a.pos == b.pos and a.kind == DEL:
        return NOP
    return a
