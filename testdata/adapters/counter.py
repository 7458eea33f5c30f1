"""Additions commute. This speaks protocol 1 strictly: it dies of a call or a key that version 1 lacked."""

import json
import sys

CALLS = {
    "hello": lambda protocol: {"protocol": 1, "label": "a counter", "version": "1"},
    "documents": lambda: [0],
    "edits": lambda doc, site: [1, 10],
    "apply": lambda doc, op: doc + op,
    "transform": lambda op, other, side: op,
}

for line in sys.stdin:
    request = json.loads(line)
    number = request.pop("id")
    print(json.dumps({"id": number, "result": CALLS[request.pop("call")](**request)}), flush=True)
