#!/usr/bin/env bash
# Builds, serves, tests and benchmarks Retick, and installs what is missing on the way.
set -euo pipefail
cd "$(dirname "$0")"
. web/toolchain.sh

# bind FOLDER CARGO_FLAG...: the boundary as wasm, with its JavaScript and its types.
bind() {
  # Asked for here and not in Cargo.toml: a crate that is also an rlib gets no link-time optimisation.
  wasm_cargo rustc --crate-type cdylib "${@:2}"
  wasm-bindgen --target web --remove-producers-section \
    --out-dir "$1" --out-name retick "$WASM_TARGET_DIR/$WASM_TARGET/wasm/retick_web.wasm"
}

# shrink FOLDER WASM_OPT_FLAG...: drops the names of the functions, after sorting by them, which helps gzip.
shrink() {
  www/node_modules/.bin/wasm-opt "$1/retick_bg.wasm" -o "$1/retick_bg.wasm" "${@:2}" \
    --reorder-functions-by-name --strip-debug
}

build_wasm() {
  need_wasm_compiler
  need_wasm_bindgen
  npm_install www
  say "Building the engine for wasm"
  bind web/pkg/full
  shrink web/pkg/full
  bind web/pkg/slim --no-default-features --features slim
  # Inlining would merge the hot loops into their callers, and gzip worse.
  shrink web/pkg/slim --no-inline='*' -O1 -s 2
}

build_site() {
  need_node
  build_wasm
  say "Building the page into www/dist"
  (cd www && npx vite build --logLevel warn)
}

# The site and the npm package, as archives.
pack() {
  local out=target/dist version
  version=$(cargo pkgid -p retick | sed 's/.*[#@]//')
  rm -rf $out
  mkdir -p $out
  cp -R www/dist $out/retick-site
  cp -R web/pkg/full $out/npm
  cp LICENSE $out/retick-site
  cp LICENSE www/dist/third-party-notices.txt web/npm/* $out/npm
  tar -C $out -czf "$out/retick-site-$version.tar.gz" retick-site
  (cd $out/npm && npm pkg set version="$version" && npm pack --silent --pack-destination .. >/dev/null)
  rm -r $out/retick-site
  say "Wrote $(echo $out/*gz)"
}

lint() {
  need_peers
  say "Linting"
  "$RETICK_PEERS" -m ruff check --quiet --no-cache crate
  "$RETICK_PEERS" -m ruff format --quiet --no-cache --check crate
  cargo fmt --all --check
  cargo clippy --locked --workspace --all-targets -- -D warnings
  www/node_modules/.bin/biome ci --error-on-warnings
  (cd www && npx tsc && npx tsc -p offline && npx tsc -p plugins)
}

test_core() {
  need_peers
  need_graphviz
  need_c_compiler
  need_tex
  say "Testing the core and the command line"
  cargo test --locked -p retick
}

test_boundary() {
  local driver
  need_browser_drivers
  for driver in "CHROMEDRIVER=$(command -v chromedriver)" "GECKODRIVER=$(command -v geckodriver)"; do
    say "Testing the boundary with $driver"
    (
      unset CHROMEDRIVER GECKODRIVER
      export "${driver?}" CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER=wasm-bindgen-test-runner WASM_BINDGEN_TEST_TIMEOUT=180
      wasm_cargo test --test worker
    )
  done
}

test_site() {
  need_chromium
  npm_install tests
  say "Testing the built site in Chromium, and the release"
  (cd tests && npx playwright test)
}

# Tests that lack something add a line to this file, and the run ends with it, whether it passes or not.
list_skipped_at_exit() {
  mkdir -p target
  export RETICK_SKIPPED=$PWD/target/skipped.txt
  : >"$RETICK_SKIPPED"
  trap 'if [ -s "$RETICK_SKIPPED" ]; then say "Skipped"; sort -u "$RETICK_SKIPPED" >&2; else say "No test skipped itself"; fi' EXIT
}

case "${1:-build}" in
  build)
    build_site
    pack
    ;;
  serve)
    build_site
    cd www && exec npx vite preview "${@:2}"
    ;;
  test)
    list_skipped_at_exit
    build_site
    pack
    lint
    test_core
    test_boundary
    test_site
    ;;
  bench)
    build_site
    need_chromium
    npm_install tests
    if [ "${2:-}" = symbolic ]; then exec node tests/bench/symbolic.js "${@:3}"; fi
    need_peers
    node tests/bench/run.js "${@:2}"
    if [ $# -eq 1 ]; then node tests/bench/symbolic.js; fi
    ;;
  *)
    fail "unknown command '$1'. Use: ./build.sh [build | serve | test | bench]"
    ;;
esac
