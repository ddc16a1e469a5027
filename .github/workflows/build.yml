name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  # A Linux build runs only on systems at least as new as the one that made it. The container fixes that system,
  # whichever runners are on offer.
  linux:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 60
    steps:
      # Without git, the checkout would be no repository, and the smoke test installs from one.
      - name: Install Python and git
        run: |
          apt-get update -qq
          apt-get install -qq --no-install-recommends ca-certificates git python3 python3-venv
          git config --system --add safe.directory '*'
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Check, test, build and smoke-test
        run: bash .ci/run
      - uses: actions/upload-artifact@v6
        with:
          name: pdldr-linux
          # Never the bare folders: an artifact loses their symbolic links and permissions.
          path: |
            dist/*.tar.gz
            dist/*.deb
            dist/*.whl
          compression-level: 0
          if-no-files-found: error

  newer-python:
    strategy:
      fail-fast: false
      matrix:
        python: ["3.12", "3.13", "3.14"]
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: packaging/requirements.lock
      - name: Test
        run: python packaging/dev.py test

  windows-and-macos:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: packaging/requirements.lock
      - name: Install NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress
      - name: Test
        run: python packaging/dev.py test
      - name: Build
        run: python packaging/dev.py build
      - name: Smoke-test
        run: python packaging/dev.py smoke --install
      - uses: actions/upload-artifact@v6
        with:
          name: pdldr-${{ runner.os }}
          path: |
            dist/*.exe
            dist/*.dmg
          compression-level: 0
          if-no-files-found: error
