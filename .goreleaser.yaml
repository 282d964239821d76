version: 2
project_name: blocklab

builds:
  - main: ./cmd/blocklab
    env: [CGO_ENABLED=0]
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]
    flags: [-trimpath]
    tags: [urfave_cli_no_docs] # its Markdown library takes a sixth of the start-up
    ldflags:
      - -s -w -X github.com/blocklab-sbm/blocklab/cmd/internal/cli.release=v{{ .Version }}
    mod_timestamp: "{{ .CommitTimestamp }}"
    hooks:
      post:
        # A Python wheel for each target. Debian's hatchling lacks a dependency that no wheel needs.
        - cmd: '{{ envOrDefault "PYTHON" "python3" }} -m build --wheel --no-isolation --skip-dependency-check --outdir dist/wheels bindings/python'
          env: ["BLOCKLAB_RELEASE={{ .Version }}", "GOOS={{ .Os }}", "GOARCH={{ .Arch }}"]

# A version that Python accepts too.
snapshot:
  version_template: "{{ incminor .Version }}-dev0"

archives:
  - formats: [tar.gz]
    format_overrides:
      - goos: windows
        formats: [zip]
    wrap_in_directory: true
    files:
      - README.md
      - CHANGELOG.md
      - LICENSE
      - docs
      - examples
      - src: cmd/internal/cli/completions/*
        dst: completions
        strip_parent: true

checksum:
  name_template: checksums.txt
  extra_files:
    - glob: dist/wheels/*.whl

# CHANGELOG.md is written for users; a list of commits is not.
changelog:
  disable: true

release:
  github:
    owner: blocklab-sbm
    name: blocklab
  extra_files:
    - glob: dist/wheels/*.whl
