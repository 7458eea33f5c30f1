"""Tombstones (Oster, Urso, Molli, Imine 2006): a delete moves nothing."""

tombstones = True

def transform(a, b):
    if b.kind == DEL or a.pos < b.pos:
        return a
    if a.kind == INS and a.pos == b.pos and a.site < b.site:
        return a
    return a.replace(pos = a.pos + 1)
