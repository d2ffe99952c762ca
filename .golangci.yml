version: "2"

linters:
  default: standard
  enable:
    - bidichk
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errname
    - errorlint
    - exhaustive
    - gocheckcompilerdirectives
    - gocognit
    - gocritic
    - gosec
    - intrange
    - makezero
    - misspell
    - modernize
    - nilerr
    - nolintlint
    - predeclared
    - revive
    - rowserrcheck
    - sloglint
    - sqlclosecheck
    - testifylint
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign
  settings:
    # Imports point inward: adapters → application → ports → domain.
    depguard:
      rules:
        domain:
          files: ["${base-path}/domain/**", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/google/uuid
            - github.com/agenthub-go/agenthub/domain
          deny:
            - { pkg: database/sql, desc: the domain does no I/O }
            - { pkg: net/http, desc: the domain does no I/O }
        ports:
          files: ["${base-path}/ports/**"]
          deny:
            - { pkg: github.com/agenthub-go/agenthub/application, desc: ports know only the domain }
            - { pkg: github.com/agenthub-go/agenthub/adapters, desc: ports know only the domain }
        application:
          files: ["${base-path}/application/**"]
          deny:
            - { pkg: github.com/agenthub-go/agenthub/adapters, desc: use cases reach adapters through ports }
            - { pkg: database/sql, desc: use cases reach storage through ports }
            - { pkg: github.com/uptrace/bun, desc: use cases reach storage through ports }
            - { pkg: github.com/labstack/echo, desc: use cases know no transport }
        wiring:
          files: ["${base-path}/domain/**", "${base-path}/ports/**", "${base-path}/application/**", "${base-path}/adapters/**"]
          deny:
            - { pkg: go.uber.org/fx, desc: only bootstrap wires the application }
            - { pkg: github.com/agenthub-go/agenthub/bootstrap, desc: nothing depends on the wiring }
    exhaustive:
      default-signifies-exhaustive: true
    gocognit:
      min-complexity: 25
    gosec:
      excludes:
        - G104 # errcheck reports the same
        - G115 # flags every conversion of a length
  exclusions:
    presets: [std-error-handling, common-false-positives]
    rules:
      # Tests start programs, read files and use fixed secrets and seeds on purpose.
      - path: (_test\.go|^test/|^docs/examples/|^ports/porttest/)
        linters: [gosec]
      # A method that implements a port is documented on the port.
      - path: (^adapters/|/internal/)
        linters: [revive]
        text: "exported: exported method"
      # Package rooms exports these types under the names that they were released with.
      - path: ^application/rooms/internal/
        linters: [revive]
        text: stutters

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/agenthub-go/agenthub]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

run:
  allow-parallel-runners: true
