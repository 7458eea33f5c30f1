"""Tombstones, but of two deletes of one cell, the higher site's moves to the start."""

tombstones = True

def transform(a, b):
    if b.kind == DEL:
        twin = a.kind == DEL and a.pos == b.pos and a.site > b.site
        return a.replace(pos = 0) if twin else a
    if a.pos < b.pos or a.kind == INS and a.pos == b.pos and a.site < b.site:
        return a
    return a.replace(pos = a.pos + 1)
