"""Tombstones and strings, but two deletes that start at 1 cancel each other."""

tombstones = True
strings = True

def transform(a, b):
    if a.kind == DEL and b.kind == DEL and a.pos == 1 and b.pos == 1:
        return NOP
    if b.kind == DEL:
        return a
    if a.kind == INS and a.pos == b.pos and a.site < b.site:
        return a
    if a.pos >= b.pos:
        return a.replace(pos = a.pos + b.len)
    if a.kind == INS or a.pos + a.len <= b.pos:
        return a
    left = b.pos - a.pos
    return [a.replace(len = left), a.replace(pos = b.pos + b.len, len = a.len - left)]
