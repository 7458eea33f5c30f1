"""A cancelled delete is parked at -1. Blank text skips it, yet it goes on moving others."""

def transform(a, b):
    if b.kind == DEL:
        if a.kind == DEL and a.pos == b.pos:
            return a.replace(pos = -1)
        return a.replace(pos = a.pos - 1) if a.pos > b.pos else a
    wins_tie = a.kind == INS and a.site < b.site
    if a.pos > b.pos or a.pos == b.pos and not wins_tie:
        return a.replace(pos = a.pos + 1)
    return a
