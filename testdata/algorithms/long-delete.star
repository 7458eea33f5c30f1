"""Ressel's function for strings, but an insert moves left by at most 49."""

strings = True

def against_insert(a, b):
    if a.kind == INS and a.pos == b.pos and a.site < b.site:
        return a
    if a.pos >= b.pos:
        return a.replace(pos = a.pos + b.len)
    if a.kind == INS or a.pos + a.len <= b.pos:
        return a

    # The insert splits the delete. The second half runs after the first.
    left = b.pos - a.pos
    return [a.replace(len = left), a.replace(pos = a.pos + b.len, len = a.len - left)]

def against_delete(a, b):
    pos = a.pos if a.pos <= b.pos else max(b.pos, a.pos - min(b.len, 49))
    if a.kind == INS:
        return a.replace(pos = pos)
    overlap = max(0, min(a.pos + a.len, b.pos + b.len) - max(a.pos, b.pos))
    if overlap == a.len:
        return NOP
    return a.replace(pos = pos, len = a.len - overlap)

def transform(a, b):
    if b.kind == INS:
        return against_insert(a, b)
    return against_delete(a, b)
