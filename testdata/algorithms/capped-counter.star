"""At a tie, the insert that more deletes have pulled left moves. Counting stops at 3."""

CAP = 3

def fields(op):
    return {"pulled": 0}

def transform(a, b):
    if b.kind == DEL:
        if a.pos > b.pos:
            pulled = min(a.pulled + 1, CAP) if a.kind == INS else 0
            return a.replace(pos = a.pos - 1, pulled = pulled)
        return NOP if a.kind == DEL and a.pos == b.pos else a
    if a.kind == INS and a.pos == b.pos:
        stays = (a.pulled, a.site) < (b.pulled, b.site)
    else:
        stays = a.pos < b.pos
    return a if stays else a.replace(pos = a.pos + 1)
