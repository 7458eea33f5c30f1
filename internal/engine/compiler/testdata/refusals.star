# Each file is refused. The offending line ends in the start of what the SAT engine "does not take".
def transform(a, b):
    x = a.pos * b.pos  ### a product of two variables; make one of them a constant
    return a
---
def transform(a, b):
    x = a.pos // b.pos  ### the operator // by a variable; divide by a constant
    return a
---
def transform(a, b):
    x = a.pos % b.pos  ### the operator % by a variable
    return a
---
def transform(a, b):
    x = a.pos / 2  ### the operator /, which gives a float; use //
    return a
---
def transform(a, b):
    x = a.pos & 1  ### the operator & on integers that vary; use *, // and %
    return a
---
def transform(a, b):
    x = 0.5  ### floats; use integers
    return a
---
def transform(a, b):
    x = b"x"  ### a value of type bytes
    return a
---
def transform(a, b):
    x = 1 << 40  ### so large a number
    return a
---
def transform(a, b):
    x = 100000000000000000000000  ### so large a number
    return a
---
def transform(a, b):
    x = "-" * 3  ### the operator * on string and int
    return a
---
def transform(a, b):
    x = "pos %d" % a.pos  ### formatting of values that vary; pass them as arguments
    return a
---
TEXT = "x" * 2000

def transform(a, b):
    x = TEXT  ### so long a string
    return a
---
TABLE = list(range(5000))

def transform(a, b):
    x = TABLE  ### so large a value
    return a
---
def transform(a, b):
    x = [0] * 5000  ### so large a value
    return a
---
def transform(a, b):
    x = [[0] * 100] * 100  ### so large a value
    return a
---
LOOP = []
LOOP.append(LOOP)

def transform(a, b):
    x = LOOP  ### so large a value
    return a
---
def transform(a, b):
    x = [[[[[[[[[0]]]]]]]]]  ### so deeply nested a value; flatten it
    return a
---
def transform(a, b):
    x = [0] * a.pos  ### a list whose size varies
    return a
---
def transform(a, b):
    x = (1, 2)[a.pos:]  ### a slice whose bounds vary; use constant bounds
    return a
---
def transform(a, b):
    x = "abc"[1:]  ### slices of a string
    return a
---
def transform(a, b):
    x = range(0, 9, a.pos)  ### a range whose step varies
    return a
---
def transform(a, b):
    x = range(0, 9, 2000000)  ### a range with so large a step
    return a
---
def transform(a, b):
    x = a == b  ### comparisons of whole operations; compare their fields
    return a
---
def transform(a, b):
    x = range(a.pos) == range(b.pos)  ### comparisons of ranges
    return a
---
def transform(a, b):
    x = set([a.kind])  ### sets of anything but integers; use a tuple
    return a
---
def transform(a, b):
    x = [y for y in set([a.pos])]  ### going through a set that is not a constant; use in, len, min, max and the set operators
    return a
---
def transform(a, b):
    x = sorted([a.pos, None])  ### sorting by keys of mixed or unordered types
    return a
---
def transform(a, b):
    x = enumerate([1], a.pos)  ### enumerate from a number that varies
    return a
---
def transform(a, b):
    x = int("1")  ### int of a string
    return a
---
def transform(a, b):
    x = str(a.pos)  ### this use of str
    return a
---
def transform(a, b):
    x = getattr(a, "pos")  ### this use of getattr; name the field after a dot
    return a
---
def transform(a, b):
    x = print(1, sep = "")  ### this use of print
    return a
---
def transform(a, b):
    x = "a".upper()  ### this use of the string method upper
    return a
---
def transform(a, b):
    x = a.replace  ### a method that is not called; wrap it in a lambda
    return a
---
GET = {}.get

def transform(a, b):
    x = GET  ### a method that is not called
    return a
---
def transform(a, b):
    x = [1].pop()  ### this change to a list in place; build a new one, as in x = x + [y]
    return a
---
def transform(a, b):
    x = a.replace(pos = 1, **{"pos": 2})  ### an argument that is named twice
    return a
---
def transform(a, b):
    x = [(lambda: y)() for y in (1, 2)]  ### a function that reads a comprehension's variable; pass it as an argument
    return a
---
def transform(a, b):
    x = [1 for y in (1, 2) if z for z in (1, 2)]  ### a comprehension's variable before its for
    return a
---
def transform(a, b):
    for i in range(a.pos):  ### going through a range whose size varies; use a constant range
        pass
    return a
---
def transform(a, b):
    x = []
    y = x
    x.append(1)  ### this change to a list in place
    return a
---
def transform(a, b):
    x = []
    if a.pos:
        y = [x]
    x += [1]  ### this change to a list in place
    return a
---
def transform(a, b):
    x = {1: [2]}
    x[1] += [3]  ### this change to a list in place
    return a
---
def transform(a, b):
    x = {}
    def put():
        x[1] = 2  ### this change to a dict in place; build a new one, as in x = x | {key: y}
    put()
    return a
---
def transform(a, b):
    x = [1]
    for y in x:
        x.append(y)  ### this change to a list in place
    return a
---
def fields(op):
    return {"seen": set()}

def transform(a, b):
    a.seen.add(1)  ### this change to a set in place; build a new one, as in x = x | set([y])
    return a
---
def transform(a, b):
    x = 0
    (x) += 1  ### this assignment
    return a
---
def transform(a, b):
    for i in range(2000):
        for j in range(2000): pass  ### so much work in one call; shorten the loop
    return a
---
def transform(a, b):
    for i in range(900000): pass  ### so much work in one call
    return a
---
# No operation is made at a negative position, or with this id, but a form may come to have one.
def transform(a, b):
    if a.pos < 0 and a.id == 7:
        return a.replace(pos = a.pos * b.pos)  ### a product of two variables
    return a
---
strings = True

def transform(a, b):
    if a.len < 0:
        return a.replace(pos = a.pos * b.pos)  ### a product of two variables
    return a
---
# Only the third transformation gets here.
def fields(op):
    return {"stage": "first"}

def transform(a, b):
    if a.stage == "third":
        return a.replace(pos = a.pos / 2)  ### the operator /
    return a.replace(stage = "second" if a.stage == "first" else "third")
---
def fields(op):
    return {"log": ()}

def transform(a, b):
    return a.replace(log = a.log + (b.id,))  ### a field that grows with each transformation, as log does; keep a count
---
def fields(op):
    return {"log": [op.id]}

def transform(a, b):
    return a.replace(log = a.log + b.log)  ### a field that grows with each transformation
---
def fields(op):
    return {"log": None}

def transform(a, b):
    return a.replace(log = (b.id, a.log))  ### a field that grows with each transformation
---
def fields(op):
    return {"log": ""}

def transform(a, b):
    return a.replace(log = a.log + "x")  ### a field that grows with each transformation
---
def fields(op):
    return {"other": None}

def transform(a, b):
    return a.replace(other = [b])  ### an operation in the field other; keep the numbers that you need of it
---
def fields(op):  ### a function in the field rule
    return {"rule": min}

def transform(a, b):
    return a
---
def fields(op):  ### a range in the field cells
    return {"cells": range(op.pos)}

def transform(a, b):
    return a
---
def fields(op):  ### such large extra fields
    return {"table": [0] * 2000}

def transform(a, b):
    return a
---
def transform(a, b):
    return a.replace(pos = a.pos * 1000000000 * 1000000000)  ### so much arithmetic
---
def transform(a, b):
    x = list(set([1, 2]) if a.pos else set([2, 1]))  ### going through a set that is not a constant
    return a
---
def fields(op):
    return {"seen": set([1, 2])}

def transform(a, b):
    x = list(a.seen)  ### going through a set that is not a constant
    return a
---
def transform(a, b):
    x = sorted([a.pos % (i + 2) for i in range(300)])  ### so much arithmetic
    return a
---
def transform(a, b):
    x = (a.pos // 4096) * b.pos  ### a product of two variables
    return a
---
def transform(a, b):
    x = min(a.pos // 70000, 2) * b.pos  ### a product of two variables
    return a
---
def transform(a, b):
    x = list(range(a.pos // 30000))  ### going through a range whose size varies
    return a
