"""Asks the web app's policy through an OPA sidecar, with no Rolesmith code.

opa run --server --addr 127.0.0.1:8181 --bundle generated/meshagent/bundle.tar.gz
python3 examples/ask_sidecar.py http://127.0.0.1:8181
"""

import json
import sys
from pathlib import Path
from urllib.request import Request, urlopen


def call(method, path, body):
    with urlopen(Request(f"{sys.argv[1]}/v1/data/{path}", json.dumps(body).encode(), method=method), timeout=5) as reply:
        return json.loads(reply.read() or "{}")


facts = json.loads((Path(__file__).parent / "web-app" / "facts.json").read_text())
call("PUT", "rolesmith/meshagent", call("POST", "meshagent/index", {"input": {"facts": facts}})["result"])

for permission in ["can_use", "can_manage"]:
    question = {"subject": "user:bo", "permission": permission, "resource": "room:lobby"}
    print(permission, call("POST", "meshagent/check", {"input": question}).get("result") is True)
