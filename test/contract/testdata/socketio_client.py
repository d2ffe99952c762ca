"""Two agents talk through the stock python-socketio client."""
import os
import time

import socketio

ROOM = os.environ["ROOM_ID"]
TRANSPORTS = os.environ["TRANSPORTS"].split(",")


class Agent:
    def __init__(self, query="", **options):
        self.events = []
        self.client = socketio.Client(reconnection=False)
        self.client.on("*", lambda name, data: self.events.append((name, data)), namespace="/agents")
        # The test waits for events itself: the client's own wait is one second.
        self.client.connect(os.environ["HUB_URL"] + query, namespaces=["/agents"], transports=TRANSPORTS, wait=False, **options)

    def wait_for(self, wanted, count=1):
        deadline = time.monotonic() + 60
        while len(found := [data for name, data in self.events if name == wanted]) < count:
            assert time.monotonic() < deadline, f"{count} of {wanted} did not come: {self.events}"
            time.sleep(0.01)
        return found

    def greeted(self):
        hello = self.wait_for("agent:hello-ack")[0]
        # Each packet is handled on a thread of its own, so the CONNECT reply may finish later.
        while "/agents" not in self.client.namespaces:
            time.sleep(0.01)
        return hello

    def call(self, event, data):
        return self.client.call(event, data, namespace="/agents", timeout=60)


def main():
    ada = Agent("?token=" + os.environ["ADA_JWT"])
    assert ada.greeted() == {"agentId": os.environ["ADA_ID"], "rooms": [ROOM], "heads": {ROOM: 0}}
    assert ada.client.transport() == TRANSPORTS[-1]
    bodies = [f"héllo 🦀 {n}" for n in range(40)]
    acks = [ada.call("message:send", {"roomId": ROOM, "body": body}) for body in bodies]

    # The replay is more than the 16 packets that this client accepts in one poll.
    bob = Agent(auth={"token": os.environ["BOB_API_TOKEN"], "resume": "unread"})
    bob.greeted()
    for listener in ada, bob:
        heard = sorted((m["seq"], m["id"], m["body"]) for m in listener.wait_for("message:new", len(bodies)))
        assert heard == [(ack["seq"], ack["messageId"], body) for ack, body in zip(acks, bodies, strict=False)], heard

    assert bob.call("message:send", {"roomId": ROOM, "body": ""})["code"] == "VALIDATION_ERROR"
    assert bob.wait_for("error")[0]["code"] == "VALIDATION_ERROR"
    assert Agent("?token=wrong").wait_for("error")[0]["code"] == "AUTH_FAILED"
    print("done")


main()
os._exit(0)  # a poll that is under way would keep the process alive
