#!/usr/bin/env bash
# Builds, serves, tests and benchmarks Retick, and installs what is missing on the way.
set -euo pipefail
cd "$(dirname "$0")"
. web/toolchain.sh

# build_module NAME CARGO_FLAG...: the boundary as wasm in web/pkg/NAME, with its JavaScript and its types.
build_module() {
  # Each module has a target folder of its own. In a shared one, each would overwrite the other on every run.
  local target=$WASM_TARGET_DIR/$1 out=web/pkg/$1
  local built=$target/$WASM_TARGET/wasm/retick_web.wasm
  # Asked for here and not in Cargo.toml: a crate that is also an rlib gets no link-time optimisation.
  "${WASM_CARGO[@]}" rustc --crate-type cdylib --locked --profile wasm -p retick-web \
    --target $WASM_TARGET --target-dir "$target" "${@:2}"
  if [ ! "$out/retick_bg.wasm" -nt "$built" ]; then
    wasm-bindgen --target web --remove-producers-section --remove-name-section \
      --out-dir "$out" --out-name retick "$built"
  fi
}

build_wasm() {
  need_wasm_compiler
  need_wasm_bindgen
  say "Building the engine for wasm"
  # Linking takes most of the time and only one core, so the two are built at once.
  build_module slim --no-default-features --features slim &
  local slim=$!
  build_module full
  wait $slim
}

build_site() {
  npm_install www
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

# test_site PROJECT...: those projects of tests/playwright.config.js.
test_site() {
  npm_install tests
  say "Testing the built site and the packages: $*"
  (cd tests && npx playwright test "${@/#/--project=}")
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
    need_headless_chromium
    test_site page
    ;;
  test-release)
    list_skipped_at_exit
    build_site
    pack
    need_chromium
    need_firefox
    test_site release firefox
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
    fail "unknown command '$1'. Use: ./build.sh [build | serve | test | test-release | bench]"
    ;;
esac
