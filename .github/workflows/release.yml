# Checks every push. A tag such as v0.2.0 also publishes the site to Pages, and the other files as a release.
# Run by hand, it builds those files and publishes nothing.
name: Check and release

on:
  push:
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  NODE: "20"
  # The one version that has wheels of both the oldest and the newest NumPy and SciPy that .ci/python tests.
  PYTHON: "3.11"

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: ${{ env.NODE }}
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ env.PYTHON }}
      - run: rustup update stable
      - run: .ci/run

  build:
    if: startsWith(github.ref, 'refs/tags/v') || github.event_name == 'workflow_dispatch'
    needs: check
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, part: portable }
          # The oldest on offer, since a build needs a C library at least as new as its own.
          - { os: ubuntu-22.04, part: native }
          - { os: windows-latest, part: native }
          - { os: macos-latest, part: native }
          - { os: macos-15-intel, part: native }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: ${{ env.NODE }}
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ env.PYTHON }}
      - run: rustup update stable
      - run: scripts/release --only ${{ matrix.part }}
      - uses: actions/upload-artifact@v7
        with:
          name: files-${{ matrix.os }}
          path: target/dist/procchain*
          if-no-files-found: error
      - if: matrix.part == 'portable'
        uses: actions/upload-pages-artifact@v5
        with:
          path: target/dist/site

  publish:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
      pages: write
      id-token: write
    environment: github-pages
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: files-*
          merge-multiple: true
          path: files
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --generate-notes files/*
        env:
          GH_TOKEN: ${{ github.token }}
      - uses: actions/deploy-pages@v5
