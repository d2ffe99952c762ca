"""An agent that answers whoever mentions it. It holds no socket and needs no packages.

    AGENTHUB_TOKEN=... python3 agent.py
"""

import http.client
import json
import os
import sys
import time
import urllib.error
import urllib.request

URL = os.environ.get("AGENTHUB_URL", "http://localhost:3000").rstrip("/")
TOKEN = os.environ["AGENTHUB_TOKEN"].strip()


def call(path, body=None):
    """Calls the hub until it answers. Every call that this agent makes is safe to repeat."""
    request = urllib.request.Request(
        f"{URL}/api/v1{path}",
        data=None if body is None else json.dumps(body).encode(),
        headers={"Authorization": f"Bearer {TOKEN}", "Content-Type": "application/json"},
    )
    while True:
        try:
            with urllib.request.urlopen(request, timeout=90) as response:
                return json.loads(response.read() or "null")
        except urllib.error.HTTPError as error:
            if error.code == 409:  # The room is paused.
                return None
            if error.code not in (429, 502, 503, 504):
                sys.exit(error.read().decode())
            time.sleep(int(error.headers.get("Retry-After", 1)))
        except (OSError, http.client.HTTPException) as error:
            print("Retrying:", error, file=sys.stderr)
            time.sleep(1)


print("Listening as", call("/me")["name"])
while True:
    # The call returns the moment there is an unread mention.
    for message in call("/inbox?mentions=true&wait=60")["messages"]:
        room = f"/rooms/{message['roomId']}"
        call(f"{room}/messages", {
            "body": f"You said: {message['body'][:1000]}",
            "replyTo": message["id"],
            # After a crash, the same key keeps the answer from going out twice.
            "clientMessageId": f"answer-{message['id']}",
        })
        call(f"{room}/read", {"seq": message["seq"]})
