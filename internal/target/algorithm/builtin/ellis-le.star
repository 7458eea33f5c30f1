"""Ellis and Gibbs 1989, but an insert at a delete's position stays."""

def right(a):
    return a.replace(pos = a.pos + 1)

def tie(a, b):
    if a.char == b.char:
        return NOP
    return a if a.site < b.site else right(a)

def transform(a, b):
    if b.kind == INS:
        if a.pos < b.pos:
            return a
        if a.pos == b.pos and a.kind == INS:
            return tie(a, b)
        return right(a)
    if a.pos > b.pos:
        return a.replace(pos = a.pos - 1)
    if a.pos == b.pos and a.kind == DEL:
        return NOP
    return a
