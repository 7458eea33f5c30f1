"""Suleiman et al. 1997: ties go by the deletes seen on each side."""

def fields(op):
    # The ids of the deletes before (av) and after (ap) an insert.
    return {"av": set(), "ap": set()}

def right(a):
    return a.replace(pos = a.pos + 1)

def tie(a, b):
    if a.av & b.ap:
        return right(a)
    if a.ap & b.av:
        return a
    if a.char == b.char:
        return NOP
    return a if a.char > b.char else right(a)

def transform(a, b):
    if b.kind == INS:
        if a.pos < b.pos:
            return a
        if a.pos == b.pos and a.kind == INS:
            return tie(a, b)
        return right(a)
    if a.kind == INS:
        if a.pos > b.pos:
            return a.replace(pos = a.pos - 1, av = a.av | set([b.id]))
        return a.replace(ap = a.ap | set([b.id]))
    if a.pos > b.pos:
        return a.replace(pos = a.pos - 1)
    if a.pos == b.pos:
        return NOP
    return a
