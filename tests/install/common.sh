# Sourced by each script here, from the top of the checkout. It moves to an empty folder outside.
set -eu

checkout=$PWD
here=$checkout/tests/install
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

pass() {
    echo "ok: $*"
}

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Shows a command's output only if it fails.
quietly() {
    "$@" > "$scratch/log" 2>&1 || { cat "$scratch/log" >&2; fail "$*"; }
}

# The arguments are make's, such as PREFIX=dir.
install_kg3() {
    quietly $MAKE -C "$checkout" install DESTDIR= "$@"
}
