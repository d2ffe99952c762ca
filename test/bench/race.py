#!/usr/bin/env python3
"""Runs AgentHub and its peers in turn under one load generator and prints the medians.

    race.py --hub ./agenthub                      every load that has peers
    race.py --hub ./agenthub fanout --on hub-sqlite centrifugo
    race.py --hub ./agenthub sockets-1k sockets-10k rooms-1k rooms-10k reconnect --rounds 1

The last line is the hub alone: how its costs grow, and how long 5,000 agents take to come back after a restart.

Needs go, node, wrk and PostgreSQL's server programs. Peers are installed once into --cache
(Centrifugo takes about five minutes to compile). All traffic stays on 127.0.0.1.
"""
import argparse, base64, contextlib, glob, hashlib, hmac, json, os, re, shutil, socket
import statistics, subprocess, sys, tempfile, time, urllib.request
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

HERE = Path(__file__).resolve().parent
ADMIN = "ah_live_race_" + "r" * 64
# name: (rooms, connections per room, senders per room, pause between a sender's messages)
LOADS = {
    "fanout": (1, 1000, 16, "0s"),
    "rooms": (200, 5, 1, "0s"),
    "quiet": (1, 20, 1, "5ms"),
    "idle": (500, 10, 0, "0s"),
}
GROWTH = {
    "sockets-1k": (10, 100, 4, "0s"),
    "sockets-10k": (100, 100, 4, "0s"),
    "rooms-1k": (1000, 1, 1, "0s"),
    "rooms-10k": (10000, 1, 1, "0s"),
    "reconnect": (500, 10, 0, "0s"),
}
HUBS = ["hub-sqlite", "hub-postgres"]
REALTIME = ["centrifugo", "socketio-memory", "socketio-postgres", *HUBS]
ISSUERS = ["oidc-provider", *HUBS]


def free_port():
    with socket.socket() as s:
        s.bind(("127.0.0.1", 0))
        return s.getsockname()[1]


@contextlib.contextmanager
def running(argv, port, env):
    p = subprocess.Popen(argv, env={**os.environ, "PORT": str(port), **env},
                         stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        for _ in range(300):
            with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
                break
            if p.poll() is not None:
                sys.exit(f"{argv} exited with {p.returncode}")
            time.sleep(0.1)
        yield p
    finally:
        p.kill()
        p.wait()


@contextlib.contextmanager
def postgres():
    """A throwaway PostgreSQL with default settings (fsync on). Yields its URL."""
    bindir = max(glob.glob("/usr/lib/postgresql/*/bin"), default=None) or os.path.dirname(shutil.which("initdb"))
    user = "postgres" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as d:
        if user:
            shutil.chown(d, user)
        port = free_port()

        def pg(program, *args):
            subprocess.run([f"{bindir}/{program}", "-D", f"{d}/db", *args], user=user, cwd=d, check=True, stdout=subprocess.DEVNULL)

        pg("initdb", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-sync")
        pg("pg_ctl", "-w", "-l", f"{d}/log", "-o", f"-p {port} -k {d} -h 127.0.0.1", "start")
        try:
            yield f"postgres://postgres@127.0.0.1:{port}/postgres?sslmode=disable"
        finally:
            pg("pg_ctl", "-m", "immediate", "stop")


def install(cache, names):
    cache.mkdir(parents=True, exist_ok=True)
    subprocess.run(["go", "build", "-o", cache / "hubload", "."], cwd=HERE / "hubload", check=True)
    for f in (HERE / "peers").iterdir():
        (cache / f.name).write_bytes(f.read_bytes())
    if not (cache / "node_modules").exists():
        subprocess.run(["npm", "install", "--silent"], cwd=cache, check=True)
    if "centrifugo" in names and not (cache / "centrifugo").exists():
        module = "github.com/centrifugal/centrifugo/v6"
        with tempfile.TemporaryDirectory() as d:
            for step in (["mod", "init", "peer"], ["get", "-tool", module + "@v6.9.1"], ["build", "-o", cache / "centrifugo", module]):
                subprocess.run(["go", *step], cwd=d, check=True)


def hs256(sub):
    def b64(raw):
        return base64.urlsafe_b64encode(raw).rstrip(b"=")
    signed = b64(b'{"alg":"HS256","typ":"JWT"}') + b"." + b64(json.dumps({"sub": sub}).encode())
    return (signed + b"." + b64(hmac.digest(b"race", signed, hashlib.sha256))).decode()


def post(port, path, body, bearer=ADMIN):
    request = urllib.request.Request(f"http://127.0.0.1:{port}{path}", json.dumps(body).encode(),
                                     {"Content-Type": "application/json", "Authorization": "Bearer " + bearer})
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as r:
        return json.load(r)


def hub_client(port, name):
    agent = post(port, "/api/v1/agents", {"name": name, "displayName": name, "role": "agent"})["id"]
    return agent, post(port, f"/api/v1/agents/{agent}/credentials", {})["clientSecret"]


def hub_room(port, room, size):
    """Creates a room of new agents. Returns its id and one access token per member."""
    clients = [hub_client(port, f"a{room}-{i}") for i in range(size)]
    created = post(port, "/rooms", {"slug": f"r{room}", "name": "Race", "members": [a for a, _ in clients]})
    grants = ({"grant_type": "client_credentials", "client_id": a, "client_secret": s} for a, s in clients)
    return created["id"], [post(port, "/api/v1/token", g)["access_token"] for g in grants]


@contextlib.contextmanager
def server(name, args, alg="RS256"):
    """Prepares a server. Yields its port, a function that launches it, and a scratch folder."""
    port = free_port()
    with tempfile.TemporaryDirectory() as d, (postgres() if name.endswith("postgres") else contextlib.nullcontext("")) as url:
        env = {"DATABASE_URL": url, "ALG": alg, "AGENTHUB_TOKEN_ALG": alg}
        if name == "centrifugo":
            Path(d, "c.json").write_text(json.dumps({
                "http_server": {"address": "127.0.0.1", "port": port}, "usage_stats": {"disabled": True},
                "client": {"token": {"hmac_secret_key": "race"}}, "websocket": {"use_write_buffer_pool": True},
                "channel": {"without_namespace": {"allow_subscribe_for_client": True, "allow_publish_for_subscriber": True,
                                                  "history_size": 100, "history_ttl": "300s", "force_recovery": True}}}))
            argv = [args.cache / "centrifugo", "-c", f"{d}/c.json"]
        elif name.startswith("hub"):
            env |= {"AGENTHUB_HOST": "127.0.0.1", "AGENTHUB_DATA_DIR": d, "AGENTHUB_ADMIN_TOKEN": ADMIN, "AGENTHUB_RATE_LIMITS": "off"}
            argv = [args.hub, "serve"]
        else:
            argv = ["node", args.cache / ("oidc.mjs" if name == "oidc-provider" else "socketio-pg.mjs")]
        yield port, lambda: running(argv, port, env), d


def realtime(name, load, args):
    rooms, size, senders, pause = (LOADS | GROWTH)[load]
    # ES256 only shortens the set-up of many agents: a token is checked once, when its socket connects.
    with server(name, args, "ES256" if load in GROWTH else "RS256") as (port, launch, d):
        if name.startswith("hub"):
            # Set up in a process of its own, so that its heap does not hide what the sockets cost.
            with launch(), ThreadPoolExecutor(8) as pool:
                members = list(pool.map(lambda r: hub_room(port, r, size), range(rooms)))
        else:
            members = [(f"r{r}", [hs256(f"a{r}-{i}") if name == "centrifugo" else f"a{r}-{i}~r{r}" for i in range(size)])
                       for r in range(rooms)]
        seats = [{"token": t, "room": room, "sender": i < senders} for room, keys in members for i, t in enumerate(keys)]
        Path(d, "seats.json").write_text(json.dumps(seats))
        with launch() as process:
            out = subprocess.run([args.cache / "hubload", "-proto", "centrifuge" if name == "centrifugo" else "socketio",
                                  "-addr", f"127.0.0.1:{port}", "-seats", f"{d}/seats.json", "-pid", str(process.pid),
                                  "-pause", pause, "-for", f"{args.seconds}s", f"-at-once={load == 'reconnect'}"],
                                 stdout=subprocess.PIPE, check=True, timeout=300)
        return json.loads(out.stdout)


def tokens(name, load, args):
    with server(name, args, load.upper()) as (port, launch, d), launch():
        (client, secret), path = (hub_client(port, "racer"), "/api/v1/token") if name.startswith("hub") else (("c", "s"), "/token")
        Path(d, "post.lua").write_text(
            'wrk.method="POST"\nwrk.headers["Content-Type"]="application/x-www-form-urlencoded"\n'
            f'wrk.body="grant_type=client_credentials&client_id={client}&client_secret={secret}"\n')
        out = subprocess.run(["wrk", "-t1", "-c32", f"-d{args.seconds}s", "-s", f"{d}/post.lua", f"http://127.0.0.1:{port}{path}"],
                             stdout=subprocess.PIPE, text=True, check=True).stdout
        refused = re.search(r"Non-2xx or 3xx responses: (\d+)", out)
        return {"tokens_per_s": int(float(re.search(r"Requests/sec:\s+(\S+)", out)[1])), "refused": int(refused[1]) if refused else 0}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("loads", nargs="*", default=[*LOADS, "rs256", "es256"])
    parser.add_argument("--hub", type=os.path.abspath, help="the agenthub binary; without it only peers run")
    parser.add_argument("--on", nargs="+", default=REALTIME + ISSUERS, help="servers to run")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--seconds", type=int, default=6)
    parser.add_argument("--cache", type=Path, default=Path.home() / ".cache/agenthub-race")
    args = parser.parse_args()
    install(args.cache, args.on)
    for load in args.loads:
        measure, field = (realtime, REALTIME) if load in LOADS else (realtime, HUBS) if load in GROWTH else (tokens, ISSUERS)
        runs = {n: [] for n in field if n in args.on and (args.hub or not n.startswith("hub"))}
        for _ in range(args.rounds):
            for name, results in runs.items():
                results.append(measure(name, load, args))
        for name, results in runs.items():
            # Losses are shown at their worst: a median would hide one bad round.
            row = {k: (max if k in ("missing", "refused") else statistics.median_low)([r[k] for r in results]) for k in results[0]}
            print(json.dumps({"load": load, "server": name, **row}), flush=True)


if __name__ == "__main__":
    main()
