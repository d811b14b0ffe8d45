# This workflow has not run yet. It has been checked with actionlint only.
name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-22.04, ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: tools/test.sh
      - run: tools/test-python.sh

  conda:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-2022, macos-26]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash -el {0}
    steps:
      - uses: actions/checkout@v4
      - uses: ilammy/msvc-dev-cmd@v1
        if: runner.os == 'Windows'
      - uses: mamba-org/setup-micromamba@v2
        with:
          environment-file: conda/environment.yml
          create-args: ${{ runner.os == 'Windows' && 'getopt-win32' || '' }}
          init-shell: bash
      - name: Build
        run: |
          cmake -S . -B build -G Ninja -DCMAKE_UNITY_BUILD=ON -DBIOFLOW_BUILD_TESTS=ON
          cmake --build build
      - name: Run the quick tests of the library
        run: |
          build/bin/opencv_test_bioflow --gtest_filter="-$(tr -d '\r' <.ci/slow-tests | paste -sd: -)"
      - name: Run the command
        run: |
          build/bin/bioflow generate -o "vidéo 動画.mp4"
          build/bin/bioflow flow "vidéo 動画.mp4"
      - name: Install and use the Python package
        run: |
          pip install .
          python -c "import doctest, opencv_bioflow; raise SystemExit(doctest.testmod(opencv_bioflow).failed)"

  wheel:
    runs-on: ubuntu-24.04
    container: debian:12
    timeout-minutes: 90
    steps:
      - run: apt-get update && apt-get install -y bzip2 ca-certificates git
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: tools/build-bioflow-wheel.sh
      - run: BIOFLOW_PACKAGE=$(echo dist/*.whl) tools/test-python.sh
      - uses: actions/upload-artifact@v4
        with:
          name: wheel
          path: dist/*.whl
