"""Tombstones, for inserts and deletes of several characters."""

tombstones = True
strings = True

def transform(a, b):
    if b.kind == DEL:
        return a
    if a.kind == INS and a.pos == b.pos and a.site < b.site:
        return a
    if a.pos >= b.pos:
        return a.replace(pos = a.pos + b.len)
    if a.kind == INS or a.pos + a.len <= b.pos:
        return a

    # The insert splits the delete. The first half leaves its cells in place, hidden.
    left = b.pos - a.pos
    return [a.replace(len = left), a.replace(pos = b.pos + b.len, len = a.len - left)]
