name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  RUSTUP_TOOLCHAIN: 1.95.0

jobs:
  test:
    name: test (${{ matrix.name }})
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: linux-arm64, runner: ubuntu-24.04-arm, command: cargo test --locked --no-fail-fast }
          - { name: win32-x64, runner: windows-2025, command: tests/windows }
          - { name: darwin-arm64, runner: macos-15, command: tests/macos }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy
      - run: ${{ matrix.command }}

  # The editors' tests need Debian's Chromium, which on Ubuntu is a snap.
  linux:
    name: lint and test (linux-x64)
    runs-on: ubuntu-24.04
    container:
      image: rust:1.95.0-bookworm
      options: --init --shm-size 1g
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with: { node-version: 20 }
      - run: |
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
          apt-get update && apt-get install -y python3-venv
          rustup component add clippy rustfmt
          rustup target add x86_64-pc-windows-gnu aarch64-unknown-linux-gnu aarch64-apple-darwin
      - run: .ci/run

  package:
    name: package (${{ matrix.name }})
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: linux-x64, runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { name: linux-arm64, runner: ubuntu-24.04, target: aarch64-unknown-linux-gnu }
          - { name: win32-x64, runner: ubuntu-24.04, target: x86_64-pc-windows-gnu }
          - { name: darwin-arm64, runner: macos-15, target: aarch64-apple-darwin }
          - { name: darwin-x64, runner: macos-15-intel, target: x86_64-apple-darwin }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with: { node-version: 20 }
      - uses: actions/setup-python@v6
        with: { python-version: "3.12" }
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target ${{ matrix.target }}
      - run: scripts/release.py ${{ matrix.name }}
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.name }}
          path: target/dist
          if-no-files-found: error

  # These two were run only under emulation when they were packaged.
  smoke:
    name: run the archive (${{ matrix.name }})
    needs: package
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: linux-arm64, runner: ubuntu-24.04-arm, extension: tar.gz }
          - { name: win32-x64, runner: windows-2025, extension: zip }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with: { python-version: "3.12" }
      - uses: actions/download-artifact@v7
        with:
          name: ${{ matrix.name }}
          path: target/dist
      - run: python scripts/smoke.py target/dist/*.${{ matrix.extension }}

  release:
    name: draft a release
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [test, linux, smoke]
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with: { path: dist, merge-multiple: true }
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes dist/*
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
