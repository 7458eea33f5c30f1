"""Tombstones and strings, where a delete drops what another has hidden. So each can split the other."""

tombstones = True
strings = True

def against_insert(a, b):
    if a.kind == INS and a.pos == b.pos and a.site < b.site:
        return a
    if a.pos >= b.pos:
        return a.replace(pos = a.pos + b.len)
    if a.kind == INS or a.pos + a.len <= b.pos:
        return a
    left = b.pos - a.pos
    return [a.replace(len = left), a.replace(pos = b.pos + b.len, len = a.len - left)]

def against_delete(a, b):
    end, other_end = a.pos + a.len, b.pos + b.len
    if a.kind == INS or end <= b.pos or other_end <= a.pos:
        return a
    before = [a.replace(len = b.pos - a.pos)] if a.pos < b.pos else []
    after = [a.replace(pos = other_end, len = end - other_end)] if other_end < end else []
    return before + after

def transform(a, b):
    return against_insert(a, b) if b.kind == INS else against_delete(a, b)
