# Each file is run on all small operations, on the circuit and on the real interpreter.
# One that can end in a run-time error says how often it does.
def transform(a, b):
    total = 0
    for x in (a.pos, b.pos, 2):
        if x == 0:
            continue
        if x == 3:
            break
        for y in range(3):
            if y == x:
                break
            if y + x == 3 and b.kind == INS:
                return NOP
            total += 1
        total = total * 2 + x
    return a.replace(pos = total * 10 + x)
---
def transform(a, b):
    for x in [y for y in (a.pos, b.pos) if y > 1]:
        last = x
    return a.replace(pos = last)  ### fails sometimes
---
# A nested function sees a variable as it is at the call, also after its own function has returned.
def counter(start):
    def read():
        return n
    n = start
    if start > 1:
        n += 10
        return read
    n += 20
    return read

def transform(a, b):
    def outer():
        def inner(by = a.pos):
            return x + by + later()
        return inner()
    later = lambda: 100
    x = 1
    first = outer()
    if b.pos > 1:
        x = 2
    return a.replace(pos = first + outer() * 3 + counter(b.pos)())
---
def shift(by):
    return lambda op, times = 2: op.replace(pos = op.pos + by * times)

RULES = {INS: shift(1), DEL: shift(-1)}
CONSTANTS = [lambda: k for k in (1, 2)]

def transform(a, b):
    return RULES[b.kind](a, CONSTANTS[0]()) if a.pos > b.pos else RULES[b.kind](a)
---
def down(n):
    return down(n - 1) if n > 2 else n  ### fails sometimes

def transform(a, b):
    return a.replace(pos = down(a.pos))
---
def transform(a, b):
    def read():
        return x  ### fails sometimes
    if a.pos:
        x = 1
    return a.replace(pos = read())
---
def transform(a, b):
    found, (x, [y, z]) = 0, ((1, (2, 3)) if a.pos else (4, [5, 6]) if b.pos else (7, 8))  ### fails sometimes
    return a.replace(pos = x + y + z + found)
---
def transform(a, b):
    seen = []
    counts = {"all": 0}
    kinds = set()
    for op in (a, b):
        if op.pos and op.pos not in seen:
            seen.append(op.pos)
        counts[op.kind] = counts.get(op.kind, 0) + 1
        counts["all"] += op.pos
        kinds.add(op.pos)
    seen += (7,)
    seen.extend([8])
    seen[a.pos % 2] = 9
    seen[-1] -= b.pos
    counts.update([("x", 1)])
    counts |= {"y": 2}
    kinds.discard(2)
    kinds.update([1])
    kinds |= set([0])
    total = 0
    for n in seen + counts.values() + [len(kinds)]:
        total = total * 3 + n
    return a.replace(pos = total)
---
def transform(a, b):
    t = (1, 2)
    if a.pos == 1:
        t[0] = 2  ### fails sometimes
    elif a.pos == 2:
        t.append(3)
    return a
---
def transform(a, b):
    if a.pos == b.pos:
        return [a]  ### fails sometimes
    elif a.pos == 0:
        return b
    elif a.pos == 1:
        return INS
    elif a.pos == 2:
        return a
---
def fields(op):
    return dict(rank = (op.pos % 2, op.site), met = None, log = {0: 0, 1: op.pos}, trail = (), side = "none")

def transform(a, b):
    shift = int(a.rank < b.rank) + (a.met[0] if a.met else 5) + a.log[b.pos % 2] + len(a.side)
    for pos in a.trail + b.trail:
        shift = 2 * shift + pos
    return a.replace(
        pos = a.pos + shift,
        met = (b.pos, b.kind) if b.kind == DEL else a.met,
        log = a.log | {0: b.pos},
        trail = (a.trail + (b.pos,))[-2:],
        side = "left" if a.pos < b.pos else "right",
    )
---
def fields(op):
    if op.pos == 3:
        return None
    result = {"seen": set([op.pos])}
    if op.kind == INS:
        result["origin"] = op.pos
    return result

def transform(a, b):
    return a.replace(pos = a.origin + len(a.seen), seen = a.seen | b.seen)  ### fails sometimes
---
def fields(op):
    return {"x": 0, "pos" if op.pos == 1 else 7 if op.pos == 2 else "y": op.x if op.pos == 3 else 1}  ### fails sometimes

def transform(a, b):
    return a.replace(pos = a.y)
---
strings = True

def transform(a, b):
    if b.kind == INS:
        if a.kind == DEL and b.pos in range(a.pos + 1, a.pos + a.len):
            left = b.pos - a.pos
            return [a.replace(len = left), a.replace(pos = a.pos + b.len, len = a.len - left)]
        return a.replace(pos = a.pos + int(b.pos <= a.pos) * b.len)
    parts = []
    for start, end in [(a.pos, min(b.pos, a.pos + a.len)), (max(a.pos, b.pos + b.len), a.pos + a.len)]:
        if start < end:
            parts.append(a.replace(pos = start, len = end - start) if a.kind == DEL else a)
    return parts
---
strings = True

def transform(a, b):
    if a.pos == 0:
        return [a, NOP if b.pos else b]  ### fails sometimes
    if a.pos == 1:
        return (a, a) if b.pos else [[a]]
    if a.pos == 2:
        return a.replace(len = b.len - 1)
    return [a.replace(pos = i) for i in range(min(a.len, 2))]
---
# Ellis and Gibbs state a matrix of rules, with priorities that are lists of sites.
def fields(op):
    return {"priority": [op.site]}

def t11(a, b):
    if a.pos == b.pos and a.char == b.char:
        return NOP
    return a.replace(pos = a.pos + int((a.pos, a.priority) > (b.pos, b.priority)))

T = [
    [t11, lambda a, b: a if a.pos < b.pos else a.replace(pos = a.pos - 1)],
    [
        lambda a, b: a if a.pos < b.pos else a.replace(pos = a.pos + 1),
        lambda a, b: {True: NOP, False: a.replace(pos = a.pos - int(a.pos > b.pos))}[a.pos == b.pos],
    ],
]

def transform(a, b):
    row, column = [[INS, DEL].index(op.kind) for op in (a, b)]
    return T[row][column](a, b)
---
# Ties go by the position that an insert would have had if nothing were deleted.
def fields(op):
    return dict(deleted = dict(before = set(), after = set()))

def transform(a, b):
    if b.kind == DEL:
        if (a.kind, a.pos) == (DEL, b.pos):
            return NOP
        side = "before" if b.pos < a.pos else "after"
        deleted = dict(a.deleted)
        deleted[side] = deleted[side].union([b.id])
        return a.replace(pos = a.pos - {"before": 1}.get(side, 0), deleted = deleted)
    first = min([b, a], key = lambda op: (op.pos, op.kind == DEL, len(op.deleted["before"]), op.site))
    return a if first.site == a.site else a.replace(pos = a.pos + 1)
