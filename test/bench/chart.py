#!/usr/bin/env python3
"""Draws the output of race.py as the chart of the performance page.

make -s bench | tee /dev/stderr | test/bench/chart.py > docs/performance.svg
"""

import json
import sys
from collections.abc import Iterator

# load: (figure, title)
PANELS = {
    "fanout": ("delivered_per_s", "fanout: deliveries a second"),
    "rooms": ("acked_per_s", "rooms: acknowledged messages a second"),
    "burst": ("acked_per_s", "burst: acknowledged messages a second"),
    "quiet": ("p50_us", "quiet: median delay in µs (less is better)"),
    "idle": ("kib_per_conn", "idle: KiB a socket (less is better)"),
    "es256": ("tokens_per_s", "es256: tokens a second"),
}
HUB, DURABLE, VOLATILE = "#2563eb", "#6b7280", "#c4c9d1"
SERVERS = {
    "hub-sqlite": ("AgentHub, SQLite", HUB),
    "hub-postgres": ("AgentHub, PostgreSQL", HUB),
    "jetstream": ("NATS JetStream", DURABLE),
    "socketio-postgres": ("socket.io + PostgreSQL", DURABLE),
    "centrifugo": ("Centrifugo", VOLATILE),
    "socketio-memory": ("socket.io", VOLATILE),
    "oidc-provider": ("oidc-provider", VOLATILE),
}
PANEL_WIDTH, PANEL_HEIGHT, LABEL_WIDTH, LONGEST_BAR, ROW = 420, 170, 150, 200, 21


def panel(title: str, figures: dict[str, int]) -> Iterator[str]:
    yield f'<text font-weight="bold">{title}</text>'
    for row, server in enumerate((s for s in SERVERS if s in figures), 1):
        (name, colour), length, y = SERVERS[server], LONGEST_BAR * figures[server] // max(figures.values()), row * ROW
        yield (
            f'<text y="{y}">{name}</text><rect x="{LABEL_WIDTH}" y="{y - 12}" width="{length}" height="15" fill="{colour}"/>'
            f'<text x="{LABEL_WIDTH + length + 5}" y="{y}">{figures[server]:,}</text>'
        )


def main() -> None:
    results = [json.loads(line) for line in sys.stdin]
    width, height = 2 * PANEL_WIDTH + 20, 3 * PANEL_HEIGHT + 30
    print(f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="12">')
    print('<rect width="100%" height="100%" fill="white"/>')
    for i, (load, (figure, title)) in enumerate(PANELS.items()):
        figures = {r["server"]: r[figure] for r in results if r["load"] == load}
        print(
            f'<g transform="translate({20 + i % 2 * PANEL_WIDTH} {28 + i // 2 * PANEL_HEIGHT})">',
            *panel(title, figures),
            "</g>",
            sep="\n",
        )
    print(f'<text x="20" y="{height - 20}" fill="{DURABLE}">The servers with pale bars write nothing to disk.</text></svg>')


if __name__ == "__main__":
    main()
