"""Imine et al. 2003: ties go by original position, then by character."""

def fields(op):
    return {"ip": op.pos}

def right(a):
    return a.replace(pos = a.pos + 1)

def tie(a, b):
    if a.ip != b.ip:
        return a if a.ip < b.ip else right(a)
    if a.char == b.char:
        return NOP
    return a if a.char < b.char else right(a)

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
