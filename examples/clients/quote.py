#!/usr/bin/env python3
"""Prints the price breaks of each part of a file:  quote.py part.step [http://127.0.0.1:8480]

CAPP_TOKEN holds the server's token, if it has one.
"""
import json
import os
import sys
import time
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen


def plan(server: str, file: Path, **options: str) -> dict[str, Any]:
    headers = {"Content-Type": "application/octet-stream", "Authorization": f"Bearer {os.environ.get('CAPP_TOKEN', 'none')}"}
    request = Request(f"{server}/plans?{urlencode({'name': file.name, **options})}", file.read_bytes(), headers)
    while True:
        try:
            with urlopen(request) as reply:
                return json.load(reply)
        except HTTPError as refusal:
            if refusal.code != 503:
                return json.load(refusal)
            time.sleep(int(refusal.headers["Retry-After"]))


def main(file: str, server: str = "http://127.0.0.1:8480") -> int:
    answer = plan(server, Path(file), material="316L", quantities="1,10,100")
    for part in answer["parts"]:
        cost = part["plan"]["cost"]
        for batch in part["price_breaks"]:
            print(f"{part['name']}, {batch['quantity']}: {'at least ' * cost['is_floor']}{batch['price']:.2f} {cost['currency']} each")
    for error in answer["errors"]:
        print(f"{error['file']}: {error['message']}", file=sys.stderr)
    return 1 if answer["errors"] else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
