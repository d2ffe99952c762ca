# Extra flags for `go test`, such as TESTFLAGS=-race.
TESTFLAGS ?=
# How long each fuzz target runs.
FUZZTIME ?= 1m
# How long the fault test runs, and the seed of its faults.
CHAOSTIME ?= 10m
SEED ?= 1

# What `make dist` builds, and where.
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
VERSION ?= $(shell git describe --tags --always --dirty)
DIST ?= dist
# Loads and options for the benchmark, such as BENCH="fanout --rounds 1". BENCH=--help lists them.
BENCH ?=
MODULES = . docs/examples/adapter test/bench/hubload test/bench/taskload test/compat
# The packages of the clients that `make dist` builds, and the Python with ruff, mypy and the client's dependencies.
CLIENTS ?= wheel npm
PYTHON ?= $(firstword $(wildcard test/.python/bin/python) python3)
TYPESCRIPT = adapters/client/typescript

.PHONY: generate lint-scripts dist-wheel dist-npm
.PHONY: bench-tasks bench-files build test compat container chaos siege growth lint fuzz dist bench bench-runner

build:
	CGO_ENABLED=0 go build -trimpath -o agenthub .

# Needs only Go. A suite whose tool is missing is skipped, and the end of the output says how to get the tool.
# The black-box tests mostly wait for a hub, so more of them run at once than there are cores.
test:
	@mkdir -p bin && : > bin/missing-tools
	TEST_MISSING_TOOLS=$(CURDIR)/bin/missing-tools go test -count=1 -parallel=6 -timeout=20m $(TESTFLAGS) ./...
	@sort -u bin/missing-tools

# Fails on a change that breaks the release's Go API, REST API, commands, settings or migrations. Needs the git history.
compat:
	cd test/compat && go test -count=1 ./...

# Builds the image without a Docker engine, runs it, and checks compose.yaml. Needs root, buildah, docker-compose and jq.
container:
	test/container/check.sh

# Clusters of three nodes that carry messages and tasks, while nodes, workers, PostgreSQL and the bus fail in turn.
chaos:
	go test -count=1 -v -parallel=3 -timeout=0 -run TestFaultsLose ./test/cluster -chaos.for=$(CHAOSTIME) -chaos.seed=$(SEED)

# One node under a 512 MiB cap, with stalled readers and senders. It prints the peak memory. Linux only.
siege:
	go test -count=1 -v -run TestOthersAreServedDuringASiege ./test/cluster -siege.rooms=40 -siege.senders=500

# How the cost of a request grows with the data around it.
growth:
	go test -run '^$$' -bench . ./test/growth

lint:
	set -e; for module in $(MODULES); do (cd $$module && golangci-lint run ./... && go vet ./...); done
	set -e; for os in darwin windows; do GOOS=$$os go vet ./adapters/internal/process; done

# All Python, JavaScript and TypeScript. .ci/run installs the tools.
lint-scripts: $(TYPESCRIPT)/node_modules
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check adapters/client/python docs/examples test/bench
	$(PYTHON) -m mypy --strict adapters/client/python/agenthub test/clients/testdata/agent.py test/bench
	$(TYPESCRIPT)/node_modules/.bin/tsc -p $(TYPESCRIPT) --noEmit
	$(TYPESCRIPT)/node_modules/.bin/eslint -c $(TYPESCRIPT)/eslint.config.js --max-warnings 0 .

# The types of the Python and TypeScript clients, from adapters/rest/openapi.yaml.
generate:
	go run ./adapters/client/internal/typegen

$(TYPESCRIPT)/node_modules:
	cd $(TYPESCRIPT) && npm ci --no-audit --no-fund --ignore-scripts

# `go test -fuzz` takes one target at a time.
fuzz:
	@set -e; for package in $$(go list ./...); do \
		for target in $$(go test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			echo "$$package $$target"; \
			go test -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) $$package; \
		done; \
	done

# pip fetches the build backend unless it is installed.
dist-wheel:
	$(PYTHON) -m pip wheel -q --no-deps $$($(PYTHON) -c 'import hatchling' 2>/dev/null && echo --no-build-isolation) \
		-w "$(DIST)" ./adapters/client/python

dist-npm: $(TYPESCRIPT)/node_modules
	mkdir -p "$(DIST)"; target=$$(cd "$(DIST)" && pwd); cd $(TYPESCRIPT) && rm -rf dist && npm pack --pack-destination "$$target" --loglevel warn

dist: $(CLIENTS:%=dist-%)
	@set -e; mkdir -p "$(DIST)"; rm -f "$(DIST)"/agenthub_*.tar.gz "$(DIST)"/agenthub_*.zip; \
	for platform in $(PLATFORMS); do \
		os=$${platform%/*} arch=$${platform#*/}; name=agenthub_$(VERSION)_$${os}_$$arch; echo $$name; \
		mkdir -p "$(DIST)/$$name"; cp -R README.md CONTRIBUTING.md docs "$(DIST)/$$name"; \
		CGO_ENABLED=0 GOOS=$$os GOARCH=$$arch go build -trimpath -o "$(DIST)/$$name/" \
			-ldflags "-s -w -X github.com/agenthub-go/agenthub/bootstrap.release=$(VERSION)" .; \
		(cd "$(DIST)" && if [ $$os = windows ]; then python3 -m zipfile -c $$name.zip $$name; else tar -czf $$name.tar.gz $$name; fi); \
		rm -r "$(DIST)/$$name"; \
	done; \
	cd "$(DIST)"; $$(command -v sha256sum || echo shasum -a 256) agenthub[_-]* > SHA256SUMS

bench: build
	python3 test/bench/race.py --hub ./agenthub $(BENCH)

# How fast `agenthub run` wakes, stops and takes over, and what it costs when idle. About a minute; Linux only.
bench-runner:
	go test -run '^$$' -bench BenchmarkRunner -benchtime 1x ./test/runner

# Speed and memory of 100 MiB transfers on each store, and a database's size under retention. Linux only.
bench-files:
	go test -run '^$$' -bench . -benchtime 1x -timeout 20m ./test/files

# The task queue beside River. TASKBENCH=-help lists the options.
bench-tasks: build
	python3 test/bench/tasks.py $(TASKBENCH)
