#!/usr/bin/env bash
# ./build.sh          builds dist/
# ./build.sh serve    builds, and serves the page on localhost (PORT, 8080 by default)
# ./build.sh test     builds, and runs every check and test but the slowest
# ./build.sh test all adds those
# ./build.sh bench    builds, and times the planner against the reference solver
# ./build.sh format   formats the source
set -euo pipefail
cd "$(dirname "$0")"

on_wasm() { GOOS=js GOARCH=wasm "$@"; }
step() { printf '\n== %s\n' "$*"; }

install_packages() {
  for tool in go node npm; do
    command -v "$tool" >/dev/null || { echo "Gridwright needs Go 1.26 and Node 20 or later; $tool was not found." >&2; exit 1; }
  done
  # npm has just installed them if it is building this as a package.
  [ "${npm_lifecycle_event:-}" = prepare ] && [ -d node_modules/esbuild ] && return
  if ! cmp -s package-lock.json node_modules/.installed; then
    npm ci --include=dev --global=false --ignore-scripts --no-audit --no-fund
    cp package-lock.json node_modules/.installed
  fi
}

# install_program PACKAGE COMMAND... installs Debian's package, unless one of the commands is there.
install_program() {
  for name in "${@:2}"; do
    command -v "$name" >/dev/null && return
  done
  if [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
    apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$1" >/dev/null && return
  fi
  echo "The tests need the program $2. Install it (on Debian: sudo apt-get install $1)." >&2
  exit 1
}

install_test_programs() {
  [ -n "${CHROMIUM:-}" ] || install_program chromium chromium chromium-browser google-chrome
  [ -n "${FIREFOX:-}" ] || install_program firefox-esr firefox-esr firefox
  install_program glpk-utils glpsol
  install_program git git
}

build() {
  install_packages
  go tool templ generate -log-level warn -path internal/web
  # Inlining would swell the components, for no speed that matters.
  on_wasm go build -trimpath -ldflags=-s -gcflags='gridwright/internal/web/...=-l' -o dist/gridwright.wasm ./wasm
  node scripts/bundle.mjs
}

check() {
  step format
  unformatted=$(gofmt -l core examples internal wasm testcases)
  [ -z "$unformatted" ] || { echo "Run ./build.sh format for: $unformatted" >&2; exit 1; }
  go tool templ fmt -log-level warn -fail internal/web
  npx prettier --log-level warn --check .

  step lint
  go build -o out/staticcheck honnef.co/go/tools/cmd/staticcheck
  go vet ./...
  on_wasm go vet ./...
  # The WebAssembly build has every file that the native one has, and more.
  on_wasm out/staticcheck ./...
  npx eslint .
  npx tsc
}

run_tests() {
  # These take long and use one core, so they run beside the rest.
  on_wasm go test -timeout 30m -exec "node $PWD/out/go-test.cjs" ./internal/core/planner ./internal/highs >out/solver-tests.log 2>&1 &
  solver_tests=$!
  check
  step Go tests
  go test ./...
  step command line and browser
  node --test --test-concurrency=2 test/*.test.mjs
  step Go tests that need the solver
  status=0
  wait "$solver_tests" || status=$?
  cat out/solver-tests.log
  return "$status"
}

case "${1:-build}" in
build) build ;;
serve)
  build
  exec dist/gridwright serve --port "${PORT:-8080}"
  ;;
test)
  install_test_programs
  build
  if [ "${2:-}" = all ]; then export THOROUGH=1; fi
  run_tests
  ;;
bench)
  build
  node scripts/bench.mjs "${@:2}"
  ;;
format)
  install_packages
  gofmt -w core examples internal wasm testcases
  go tool templ fmt -log-level warn internal/web
  npx prettier --log-level warn --write .
  ;;
*)
  sed -n 's/^# \(\.\/build\.sh\)/\1/p' "$0" >&2
  exit 1
  ;;
esac
