# Runs the example and testdata/ on real Linux, macOS and Windows. The full suite is .ci/run.
name: Platforms

on: [push, pull_request]

permissions:
  contents: read

jobs:
  scripts:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: npm ci
      - run: npm run example
      - run: node dist/cli.js -config test/programs/testscript.config.cjs -reporter=github testdata
