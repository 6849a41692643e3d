# Builds a no_std crate on the published package and on a git URL.
. tests/install/common.sh

# One unoptimised target folder, so that the dependencies are compiled once.
export CARGO_TARGET_DIR="$CACHE/cargo" CARGO_INCREMENTAL=0
export CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=0

# build_outsider SOURCE, such as: path = "..."
build_outsider() {
    rm -rf outsider
    cp -R "$here/no_std" outsider
    cp "$checkout/Cargo.lock" outsider
    echo "kg3 = { $1 }" >> outsider/Cargo.toml
    $CARGO build --quiet --manifest-path outsider/Cargo.toml --message-format json > built ||
        { grep -o '"rendered":.*' built >&2; fail "a no_std crate does not build on $1"; }
    grep -q '"name":"kg3"' built || fail "cargo did not report building kg3"
    ! grep -q '"name":"cbindgen"' built || fail "a user of kg3 has to build cbindgen"
}

quietly $CARGO package --manifest-path "$checkout/Cargo.toml" --locked --no-verify --allow-dirty
tar -xzf "$CARGO_TARGET_DIR/package/kg3-$VERSION.crate"
build_outsider "path = \"$scratch/kg3-$VERSION\""
pass "a no_std crate builds on the output of cargo package, without cbindgen"

# The working tree, committed. Cargo keeps a copy of every URL and commit that it has seen, so both
# are made the same from run to run.
repository=$CACHE/repository
rm -rf "$repository"
mkdir -p "$repository"
tar -C "$checkout" --exclude=./target --exclude=./.git -cf - . | tar -C "$repository" -xf -
snapshot() {
    GIT_AUTHOR_DATE='@1 +0000' GIT_COMMITTER_DATE='@1 +0000' git --git-dir="$repository/.git" \
        -C "$repository" -c user.name=kg3 -c user.email= -c commit.gpgsign=false "$@"
}
quietly snapshot init
quietly snapshot add --all
quietly snapshot commit --message Snapshot
build_outsider "git = \"file://$repository\""
pass "a no_std crate builds on a git URL, without cbindgen"

touch before
quietly $CARGO build --manifest-path "$repository/Cargo.toml" --features capi
written=$(find "$repository" -name .git -prune -o -newer before -print)
[ -z "$written" ] || fail "the build wrote into the source tree: $written"
pass "an ordinary build writes nothing into the source tree"
