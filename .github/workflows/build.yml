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
  build:
    strategy:
      fail-fast: false
      matrix:
        # A Linux build runs only on systems at least as new as the one that made it.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: packaging/requirements.lock

      - name: Check, test, build and smoke-test
        if: runner.os == 'Linux'
        run: bash .ci/run

      - name: Install NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress
      - name: Test
        if: runner.os != 'Linux'
        run: python packaging/dev.py test
      - name: Build
        if: runner.os != 'Linux'
        run: python packaging/dev.py build
      - name: Smoke-test
        if: runner.os != 'Linux'
        run: python packaging/dev.py smoke --install

      - uses: actions/upload-artifact@v6
        with:
          name: pdldr-${{ runner.os }}
          # Never the bare folders: an artifact loses their symbolic links and permissions.
          path: |
            dist/*.tar.gz
            dist/*.deb
            dist/*.exe
            dist/*.dmg
            dist/*.whl
          compression-level: 0
          if-no-files-found: error
