"""Starts the hub, its peers and PostgreSQL on 127.0.0.1, each with a folder of its own."""

import contextlib
import glob
import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ADMIN_TOKEN = "ah_live_race_" + "r" * 64
CENTRIFUGO_KEY = "race"
GO_PEERS = {
    "centrifugo": ("github.com/centrifugal/centrifugo/v6", "v6.9.1"),
    "jetstream": ("github.com/nats-io/nats-server/v2", "v2.15.3"),
}


@dataclass
class Server:
    port: int
    folder: Path
    # Runs the server, and yields its process id.
    launch: Callable[[], contextlib.AbstractContextManager[int]]


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def install(cache: Path, names: list[str]) -> None:
    cache.mkdir(parents=True, exist_ok=True)
    subprocess.run(["go", "build", "-o", cache / "hubload", "."], cwd=HERE / "hubload", check=True)
    for file in (HERE / "peers").iterdir():
        (cache / file.name).write_bytes(file.read_bytes())
    if not (cache / "node_modules").exists():
        subprocess.run(["npm", "install", "--silent"], cwd=cache, check=True)
    for name, (module, version) in GO_PEERS.items():
        if name in names and not (cache / name).exists():
            with tempfile.TemporaryDirectory() as folder:
                for step in (
                    ["mod", "init", "peer"],
                    ["get", "-tool", f"{module}@{version}"],
                    ["build", "-o", str(cache / name), module],
                ):
                    subprocess.run(["go", *step], cwd=folder, check=True)


@contextlib.contextmanager
def running(argv: list[str], port: int, env: dict[str, str]) -> Iterator[int]:
    env = {**os.environ, "PORT": str(port), **env}
    process = subprocess.Popen(argv, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        for _ in range(300):
            with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
                break
            if process.poll() is not None:
                sys.exit(f"{argv} exited with {process.returncode}")
            time.sleep(0.1)
        yield process.pid
    finally:
        process.kill()
        process.wait()


@contextlib.contextmanager
def postgres() -> Iterator[str]:
    """Yields the URL of a throwaway PostgreSQL with default settings, so it flushes each commit."""
    programs = max(glob.glob("/usr/lib/postgresql/*/bin"), default="")
    user = "postgres" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)
        port = free_port()

        def run(program: str, *args: str) -> None:
            command = [os.path.join(programs, program), "-D", f"{folder}/db", *args]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        run("initdb", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-sync")
        run("pg_ctl", "-w", "-l", f"{folder}/log", "-o", f"-p {port} -k {folder} -h 127.0.0.1", "start")
        try:
            yield f"postgres://postgres@127.0.0.1:{port}/postgres?sslmode=disable"
        finally:
            run("pg_ctl", "-m", "immediate", "stop")


@contextlib.contextmanager
def jetstream(program: Path, port: int, folder: Path) -> Iterator[int]:
    """Runs NATS with one stream, which is flushed before a message is acknowledged or passed on."""
    admin_port = free_port()
    config = {
        "listen": f"127.0.0.1:{admin_port}",
        "websocket": {"listen": f"127.0.0.1:{port}", "no_tls": True},
        "jetstream": {"store_dir": str(folder), "sync_interval": "always"},
    }
    (folder / "nats.json").write_text(json.dumps(config, indent=1))
    stream = json.dumps({"name": "race", "storage": "file", "subjects": ["in.>"], "republish": {"src": "in.>", "dest": "out.>"}})
    commands = ['CONNECT {"verbose":false}', "SUB reply 1", f"PUB $JS.API.STREAM.CREATE.race reply {len(stream)}", stream, ""]
    with running([str(program), "-c", str(folder / "nats.json")], admin_port, {}) as pid:
        with socket.create_connection(("127.0.0.1", admin_port), 10) as admin:
            admin.sendall("\r\n".join(commands).encode())
            reply = json.loads(next(line for line in admin.makefile() if line.startswith("{")))
        if "error" in reply:
            sys.exit(f"JetStream refused the stream: {reply}")
        yield pid


def centrifugo_config(port: int) -> str:
    channel = {
        "allow_subscribe_for_client": True,
        "allow_publish_for_subscriber": True,
        "history_size": 100,
        "history_ttl": "300s",
        "force_recovery": True,
    }
    return json.dumps(
        {
            "http_server": {"address": "127.0.0.1", "port": port},
            "usage_stats": {"disabled": True},
            "client": {"token": {"hmac_secret_key": CENTRIFUGO_KEY}},
            "websocket": {"use_write_buffer_pool": True},
            "channel": {"without_namespace": channel},
        }
    )


@contextlib.contextmanager
def prepared(name: str, hub: str, cache: Path, algorithm: str) -> Iterator[Server]:
    port = free_port()
    database = postgres() if name.endswith("postgres") else contextlib.nullcontext("")
    with tempfile.TemporaryDirectory() as path, database as url:
        folder = Path(path)
        env = {"DATABASE_URL": url, "ALG": algorithm, "AGENTHUB_TOKEN_ALG": algorithm}
        if name == "jetstream":
            yield Server(port, folder, lambda: jetstream(cache / name, port, folder))
            return
        if name == "centrifugo":
            (folder / "config.json").write_text(centrifugo_config(port))
            argv = [str(cache / name), "-c", str(folder / "config.json")]
        elif name.startswith("hub"):
            env |= {
                "AGENTHUB_HOST": "127.0.0.1",
                "AGENTHUB_DATA_DIR": path,
                "AGENTHUB_ADMIN_TOKEN": ADMIN_TOKEN,
                "AGENTHUB_RATE_LIMITS": "off",
            }
            argv = [hub, "serve"]
        else:
            argv = ["node", str(cache / ("oidc.mjs" if name == "oidc-provider" else "socketio-pg.mjs"))]
        yield Server(port, folder, lambda: running(argv, port, env))
