"""Correct with tombstones, except that ties past position 300 go wrong."""

tombstones = True

def transform(a, b):
    if b.kind == DEL or a.pos < b.pos:
        return a
    if a.kind == INS and a.pos == b.pos and a.site < b.site and a.pos <= 300:
        return a
    return a.replace(pos = a.pos + 1)
