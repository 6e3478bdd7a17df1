version: "2"
run:
  allow-parallel-runners: true
  build-tags: [vm, shared, desktop, endurance]
linters:
  default: standard
  enable: [errorlint, gocritic, misspell, nolintlint, revive, unconvert, unparam]
  settings:
    misspell:
      ignore-rules: [ser]
  exclusions:
    presets: [std-error-handling]
