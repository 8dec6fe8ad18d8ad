# Checks every push. A tag such as v0.2.0 also publishes the site to Pages, and the other files as a release.
name: Check and release

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: .ci/run

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: check
    runs-on: ubuntu-latest
    permissions:
      contents: write
      pages: write
      id-token: write
    environment: github-pages
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: scripts/release
      - uses: actions/upload-pages-artifact@v3
        with:
          path: target/dist/site
      - uses: actions/deploy-pages@v4
      - run: gh release create "$GITHUB_REF_NAME" --generate-notes target/dist/procchain*
        env:
          GH_TOKEN: ${{ github.token }}
