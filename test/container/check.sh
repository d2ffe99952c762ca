#!/usr/bin/env bash
# Builds the Dockerfile's last stage with buildah and uses the image as the manual says. It pulls nothing.
set -euo pipefail
cd "$(dirname "$0")/../.."
for tool in buildah docker-compose jq; do
	command -v $tool >/dev/null || { echo "$tool is missing: apt-get install $tool" >&2; exit 1; }
done

work=$(mktemp -d) server=
stop() { [ -z "$server" ] || { kill "$server"; wait "$server" || true; }; server=; }
trap 'stop; rm -rf "$work"' EXIT
buildah=(buildah --root "$work/images" --runroot "$work/run" --storage-driver vfs)
expect() { grep -qF -- "$1" <<<"$2" || { printf 'expected "%s" in:\n%s\n' "$1" "$2" >&2; exit 1; }; }

echo "== Compose passes on every setting in .env"
mkdir "$work/compose" && cp compose.yaml "$work/compose"
# shellcheck disable=SC2016 # the backquotes are Markdown
settings=$(sed -n 's/^| `\([A-Z][A-Z0-9_]*\)` |.*/\1/p' docs/configuration.md)
expect AGENTHUB_METRICS_TOKEN "$settings"
for name in $settings POSTGRES_PASSWORD; do echo "$name=4321"; done >"$work/compose/.env"
config=$(cd "$work/compose" && env -i PATH="$PATH" docker-compose config | tr -d "'\"")
for name in $settings; do expect " $name: 4321" "$config"; done

echo "== Build"
mkdir -p "$work/build/out" "$work/build/etc/ssl/certs" "$work/context"
cp /etc/ssl/certs/ca-certificates.crt "$work/build/etc/ssl/certs"
CGO_ENABLED=0 sh -c "$(sed -n "s|^RUN go build|go build|p" Dockerfile | sed "s|/out|$work/build/out|g")"
sed -n '/^FROM scratch/,$p' Dockerfile >"$work/context/Dockerfile"
"${buildah[@]}" build --quiet --format docker --isolation chroot --pull-never --build-context "build=$work/build" -t agenthub "$work/context"
container=$("${buildah[@]}" from --pull-never localhost/agenthub)
image=$("${buildah[@]}" inspect --type image localhost/agenthub | jq .Docker.config)
mapfile -t entrypoint < <(jq -r '.Entrypoint[]' <<<"$image")
mapfile -t default < <(jq -r '.Cmd[]' <<<"$image")
mapfile -t health < <(jq -r '.Healthcheck.Test[1:][]' <<<"$image")

# buildah keeps the image's volume from one run to the next. A chroot shares this machine's network, so the hub keeps to loopback.
port=${PORT:-38471} token=
inside() {
	exec "${buildah[@]}" run --isolation chroot \
		--env AGENTHUB_HOST=127.0.0.1 --env "PORT=$port" --env "AGENTHUB_URL=127.0.0.1:$port" --env "AGENTHUB_TOKEN=$token" "$container" -- "$@"
}
hub() { (inside agenthub "$@"); }
start() {
	inside "${entrypoint[@]}" "${default[@]}" >"$work/log" 2>&1 </dev/null &
	server=$!
	for _ in $(seq 60); do (inside "${health[@]}") >/dev/null 2>&1 && return; sleep 0.5; done
	cat "$work/log" >&2
	exit 1
}

echo "== Serve"
start
token=$(sed -n 's/^Admin token (shown once): //p' "$work/log")
expect 65532 "$(find "$work/images" -path '*/buildah-volumes/*' -name agenthub.db -printf %U)"
hub rooms create general admin
hub send general "before the backup"
hub doctor --public-url "http://localhost:$port" --wait 1s

echo "== Back up twice, and restore"
hub backup - >/dev/null
hub backup - >"$work/hub.db"
hub send general "after the backup"
stop
hub restore - <"$work/hub.db"
start
history=$(hub rooms history general --json)
expect "before the backup" "$history"
if grep -q "after the backup" <<<"$history"; then echo "the restore changed nothing" >&2; exit 1; fi
hub audit verify
echo "== Passed"
