# Builds and tests every platform's addon. A tag such as v1.2.3 also publishes them: see docs/install.md.
name: CI

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

defaults:
  run:
    shell: bash

env:
  AWS_EC2_METADATA_DISABLED: 'true'

jobs:
  check:
    runs-on: ubuntu-24.04
    container: rust:1-bookworm
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with: { node-version: 22 }
      - run: git config --global --add safe.directory "$PWD" && rustup component add clippy rustfmt
      - run: npm test
      - run: npm run lint
      - name: The generated types are current
        run: git diff --exit-code
      - run: apt-get update -qq && apt-get install -qq -y chromium
      - run: npm run build:web && node scripts/wasm.mjs --lint && npm run test:web
      - run: rustup target add aarch64-unknown-linux-gnu && .ci/packaging

  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64-gnu, runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { platform: linux-arm64-gnu, runner: ubuntu-24.04, target: aarch64-unknown-linux-gnu }
          - { platform: linux-x64-musl, runner: ubuntu-24.04, target: x86_64-unknown-linux-musl }
          - { platform: linux-arm64-musl, runner: ubuntu-24.04, target: aarch64-unknown-linux-musl }
          - { platform: darwin-x64, runner: macos-15-intel, target: x86_64-apple-darwin }
          - { platform: darwin-arm64, runner: macos-15, target: aarch64-apple-darwin }
          - { platform: win32-x64-msvc, runner: windows-2025, target: x86_64-pc-windows-msvc }
    name: build ${{ matrix.platform }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with: { node-version: 22 }
      - run: rustup target add ${{ matrix.target }}
      - name: Build with zig, and check the glibc symbol versions
        if: runner.os == 'Linux'
        run: node scripts/cross.mjs ${{ matrix.platform }}
      - name: Build
        if: runner.os != 'Linux'
        run: npm run build && mkdir -p target/addons && cp psd-napi.${{ matrix.platform }}.node target/addons
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.platform }}
          path: target/addons/*.node
          if-no-files-found: error

  test:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        node: [20, 22, 24]
        host:
          - { platform: linux-x64-gnu, runner: ubuntu-24.04 }
          - { platform: linux-arm64-gnu, runner: ubuntu-24.04-arm }
          - { platform: linux-x64-musl, runner: ubuntu-24.04 }
          - { platform: linux-arm64-musl, runner: ubuntu-24.04-arm }
          - { platform: darwin-x64, runner: macos-15-intel }
          - { platform: darwin-arm64, runner: macos-15 }
          - { platform: win32-x64-msvc, runner: windows-2025 }
    name: test ${{ matrix.host.platform }} on Node ${{ matrix.node }}
    runs-on: ${{ matrix.host.runner }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: ${{ matrix.node }}
      - uses: actions/download-artifact@v8
        with:
          name: ${{ matrix.host.platform }}
      - if: ${{ !endsWith(matrix.host.platform, 'musl') }}
        run: node scripts/build.mjs --js-only && npx ava
      - if: endsWith(matrix.host.platform, 'musl')
        run: >-
          docker run --rm -v "$PWD:/psd-napi" -w /psd-napi node:${{ matrix.node }}-alpine
          sh -c 'node scripts/build.mjs --js-only && npx ava'

  publish:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [check, test]
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with: { node-version: 24, package-manager-cache: false }
      - name: The tag is the package's version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - uses: actions/download-artifact@v8
        with: { path: target/addons, merge-multiple: true }
      - run: npm run build:web && node scripts/pack.mjs --all
      # Trusted publishing takes npm 11.5.1 or later, needs no token, and adds the provenance.
      - run: npm install --global npm@12 && node scripts/publish.mjs
