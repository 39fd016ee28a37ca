version: "2"

run:
  timeout: 30m

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - gocritic
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    misspell:
      ignore-rules: [mosquitto]
    staticcheck:
      dot-import-whitelist:
        - github.com/patchbay/terraform-provider-patchbay/internal/format/pratexo/pratexotest
  exclusions:
    rules:
      # Fixtures read better without the name of their package before every word.
      - path: _test\.go
        linters: [revive]
        text: dot-imports

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
