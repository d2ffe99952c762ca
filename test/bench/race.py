#!/usr/bin/env python3
"""Runs AgentHub and its peers in turn under one load generator and prints the medians.

    race.py --hub ./agenthub                      every load that has peers
    race.py --hub ./agenthub fanout --on hub-sqlite centrifugo
    race.py --hub ./agenthub sockets-1k sockets-10k rooms-1k rooms-10k keys reconnect --rounds 1

The last line is the hub alone: how its costs grow, and how long 5,000 agents take to come back after a restart.

Needs go, node, wrk and PostgreSQL's server programs. Peers are installed once into --cache
(Centrifugo takes about five minutes to compile). All traffic stays on 127.0.0.1.
"""

import argparse
import base64
import hashlib
import hmac
import json
import os
import re
import statistics
import subprocess
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from servers import ADMIN_TOKEN, CENTRIFUGO_KEY, Server, install, prepared

Figures = dict[str, int]


class Load(NamedTuple):
    rooms: int
    sockets_per_room: int
    senders_per_room: int
    pause: str = "0s"
    # How many messages a sender may have unacknowledged.
    window: int = 1
    # How many messages are sent before measuring.
    stored: int = 0


LOADS = {
    "fanout": Load(1, 1000, 16),
    "rooms": Load(200, 5, 1),
    "burst": Load(1, 5, 1, window=64),
    "quiet": Load(1, 20, 1, pause="5ms"),
    "idle": Load(500, 10, 0),
}
GROWTH = {
    "sockets-1k": Load(10, 100, 4),
    "sockets-10k": Load(100, 100, 4),
    "rooms-1k": Load(1000, 1, 1),
    "rooms-10k": Load(10000, 1, 1),
    "keys": Load(200, 5, 1, stored=1_000_000),
    "reconnect": Load(500, 10, 0),
}
HUBS = ["hub-sqlite", "hub-postgres"]
REALTIME = ["centrifugo", "jetstream", "socketio-memory", "socketio-postgres", *HUBS]
ISSUERS = ["oidc-provider", *HUBS]
PROTOCOLS = {"centrifugo": "centrifuge", "jetstream": "nats"}


def centrifugo_token(subject: str) -> str:
    def b64(raw: bytes) -> bytes:
        return base64.urlsafe_b64encode(raw).rstrip(b"=")

    signed = b64(b'{"alg":"HS256","typ":"JWT"}') + b"." + b64(json.dumps({"sub": subject}).encode())
    return (signed + b"." + b64(hmac.digest(CENTRIFUGO_KEY.encode(), signed, hashlib.sha256))).decode()


def post(server: Server, path: str, body: dict[str, str | list[str]], field: str) -> str:
    """Calls the hub as its admin, and returns one field of the answer."""
    headers = {"Content-Type": "application/json", "Authorization": "Bearer " + ADMIN_TOKEN}
    request = urllib.request.Request(f"http://127.0.0.1:{server.port}{path}", json.dumps(body).encode(), headers)
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as response:
        return str(json.load(response)[field])


def hub_client(server: Server, name: str) -> tuple[str, str]:
    agent = post(server, "/api/v1/agents", {"name": name, "displayName": name, "role": "agent"}, "id")
    return agent, post(server, f"/api/v1/agents/{agent}/credentials", {}, "clientSecret")


def hub_room(server: Server, number: int, size: int) -> tuple[str, list[str]]:
    """Creates a room of new agents. Returns its id and an access token for each member."""
    clients = [hub_client(server, f"a{number}-{i}") for i in range(size)]
    room = post(server, "/rooms", {"slug": f"r{number}", "name": "Race", "members": [agent for agent, _ in clients]}, "id")
    return room, [
        post(
            server,
            "/api/v1/token",
            {"grant_type": "client_credentials", "client_id": agent, "client_secret": secret},
            "access_token",
        )
        for agent, secret in clients
    ]


def make_rooms(name: str, server: Server, load: Load) -> list[tuple[str, list[str]]]:
    if name in HUBS:
        # Set up in a process of its own, so that its heap does not hide what the sockets cost.
        with server.launch(), ThreadPoolExecutor(8) as pool:
            return list(pool.map(lambda number: hub_room(server, number, load.sockets_per_room), range(load.rooms)))
    token = centrifugo_token if name == "centrifugo" else str
    return [(f"r{r}", [token(f"a{r}-{i}~r{r}") for i in range(load.sockets_per_room)]) for r in range(load.rooms)]


def realtime(name: str, load_name: str, args: argparse.Namespace) -> Figures:
    load = (LOADS | GROWTH)[load_name]
    # ES256 only shortens the set-up of many agents: a token is checked once, when its socket connects.
    with prepared(name, args.hub, args.cache, "ES256" if load_name in GROWTH else "RS256") as server:
        members = [
            {"token": token, "room": room, "sender": i < load.senders_per_room}
            for room, tokens in make_rooms(name, server, load)
            for i, token in enumerate(tokens)
        ]
        (server.folder / "members.json").write_text(json.dumps(members))

        def generate(pid: int, window: int) -> Figures:
            options = {
                "proto": PROTOCOLS.get(name, "socketio"),
                "addr": f"127.0.0.1:{server.port}",
                "members": server.folder / "members.json",
                "pid": pid,
                "pause": load.pause,
                "window": window,
                "for": f"{args.seconds}s",
                "at-once": load_name == "reconnect",
            }
            command = [args.cache / "hubload", *(f"-{option}={value}" for option, value in options.items())]
            figures: Figures = json.loads(subprocess.check_output(command, timeout=300))
            return figures

        with server.launch() as pid:
            stored = 0
            while stored < load.stored:
                stored += generate(pid, window=8)["acked_per_s"] * args.seconds
            return generate(pid, load.window)


def tokens(name: str, load_name: str, args: argparse.Namespace) -> Figures:
    with prepared(name, args.hub, args.cache, load_name.upper()) as server, server.launch():
        (client, secret), path = (hub_client(server, "racer"), "/api/v1/token") if name in HUBS else (("c", "s"), "/token")
        script = server.folder / "post.lua"
        script.write_text(
            'wrk.method="POST"\nwrk.headers["Content-Type"]="application/x-www-form-urlencoded"\n'
            f'wrk.body="grant_type=client_credentials&client_id={client}&client_secret={secret}"\n'
        )
        command = ["wrk", "-t1", "-c32", f"-d{args.seconds}s", "-s", str(script), f"http://127.0.0.1:{server.port}{path}"]
        report = subprocess.check_output(command, text=True)
        return {
            "tokens_per_s": int(re.findall(r"Requests/sec:\s+(\d+)", report)[0]),
            "refused": sum(map(int, re.findall(r"Non-2xx or 3xx responses: (\d+)", report))),
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("loads", nargs="*", default=[*LOADS, "rs256", "es256"])
    parser.add_argument("--hub", type=os.path.abspath, help="the agenthub binary; without it only peers run")
    parser.add_argument("--on", nargs="+", default=REALTIME + ISSUERS, help="servers to run")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--seconds", type=int, default=6)
    parser.add_argument("--cache", type=Path, default=Path.home() / ".cache/agenthub-bench")
    args = parser.parse_args()
    install(args.cache, args.on)
    for load in args.loads:
        measure, names = (realtime, REALTIME) if load in LOADS else (realtime, HUBS) if load in GROWTH else (tokens, ISSUERS)
        runs: dict[str, list[Figures]] = {name: [] for name in names if name in args.on and (args.hub or name not in HUBS)}
        for _ in range(args.rounds):
            for name, results in runs.items():
                results.append(measure(name, load, args))
        for name, results in runs.items():
            columns = {figure: [result[figure] for result in results] for figure in results[0]}
            # Losses are shown at their worst: a median would hide one bad round.
            row = {
                figure: max(values) if figure in ("missing", "refused") else statistics.median_low(values)
                for figure, values in columns.items()
            }
            print(json.dumps({"load": load, "server": name, **row}), flush=True)


if __name__ == "__main__":
    main()
