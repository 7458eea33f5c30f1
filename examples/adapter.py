"""A whole exec: adapter: single-character text, in which the lower site wins ties.

Run it with: otcheck check 'exec:python3 examples/adapter.py'
"""

import json
import sys
from typing import Optional, TypedDict


class Op(TypedDict):
    pos: int
    insert: str  # "" deletes one character


def documents() -> list[str]:
    return ["", "a", "ab"]


def edits(doc: str, site: int, fresh: Optional[str] = None) -> list[Op]:
    letter = fresh[0] if fresh else "xyz"[site % 3]  # a list property gives each operation its own
    inserts = [Op(pos=pos, insert=letter) for pos in range(len(doc) + 1)]
    return inserts + [Op(pos=pos, insert="") for pos in range(len(doc))]


def apply(doc: str, op: Optional[Op]) -> str:
    if op is None:
        return doc
    end = op["pos"] + (0 if op["insert"] else 1)
    if op["pos"] < 0 or end > len(doc):
        raise IndexError(f"position {op['pos']} is outside the document")
    return doc[: op["pos"]] + op["insert"] + doc[end:]


def transform(op: Optional[Op], other: Optional[Op], side: str) -> Optional[Op]:
    if op is None or other is None or op["pos"] < other["pos"]:
        return op
    tie = op["pos"] == other["pos"]
    if other["insert"]:
        stays = tie and op["insert"] and side == "left"
        return op if stays else Op(pos=op["pos"] + 1, insert=op["insert"])
    if tie:
        return op if op["insert"] else None
    return Op(pos=op["pos"] - 1, insert=op["insert"])


# The rest is optional: for --property, and for reports.


def text(doc: str) -> str:
    return doc


def invert(op: Optional[Op], doc: str) -> Optional[Op]:
    if op is None:
        return None
    return Op(pos=op["pos"], insert="" if op["insert"] else doc[op["pos"]])


def invariant(doc: str) -> Optional[str]:
    return None if doc.isprintable() else "the text has a control character"


def label(op: Optional[Op]) -> str:
    if op is None:
        return "nothing"
    return f"insert {op['insert']} at {op['pos']}" if op["insert"] else f"delete at {op['pos']}"


OPTIONAL = (text, invert, invariant, label)


def hello(protocol: int) -> dict[str, object]:
    return {"protocol": 1, "control": "server", **{call.__name__: True for call in OPTIONAL}}


CALLS = {call.__name__: call for call in (hello, documents, edits, apply, transform, *OPTIONAL)}

if __name__ == "__main__":
    for line in sys.stdin.buffer:
        request = json.loads(line)
        reply = {"id": request.pop("id")}
        try:
            reply["result"] = CALLS[request.pop("call")](**request)
        except Exception as error:
            reply["error"] = str(error)
        print(json.dumps(reply), flush=True)
