"""Positions satisfy TP1 and TP2 in one diamond, but ties go by a sum that depends on the order."""

tombstones = True

def fields(op):
    return {"weight": 0}

def transform(a, b):
    step = 0
    if b.kind == INS and a.pos >= b.pos:
        wins_tie = a.kind == INS and a.pos == b.pos and (a.weight, a.site) < (b.weight, b.site)
        step = 0 if wins_tie else 1
    return a.replace(pos = a.pos + step, weight = a.weight + b.pos)
