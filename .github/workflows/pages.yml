name: Pages

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency: pages

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/cache@v4
        with:
          path: ~/.cache/retick
          key: tools-${{ runner.os }}-${{ hashFiles('Cargo.lock') }}
      # The runner has the browsers. `build.sh` installs packages only on Debian.
      - run: |
          sudo apt-get update -qq
          sudo apt-get install -qq -y --no-install-recommends graphviz texlive-latex-base texlive-pictures
      # Builds the site, and runs `./build.sh test` and `./build.sh test-release`, so what is deployed is what passed.
      - run: .ci/run
      - uses: actions/upload-pages-artifact@v3
        with:
          path: www/dist

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4
