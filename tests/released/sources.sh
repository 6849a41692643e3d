# sources.sh RELEASE checks that the make targets and the Rust programs of the folder RELEASE are
# still understood.
set -eu

today=$PWD
cd "$1"

# The names that the makefiles in a folder declare as commands.
targets() {
    MAKEFLAGS= make -C "$1" --print-data-base --question .PHONY 2> /dev/null |
        sed -n 's/^\.PHONY://p' | tr ' ' '\n' | grep . | sort -u
}
targets . > targets
grep -qx install targets
targets "$today" | comm -23 targets - | diff /dev/null -
echo "ok: the release's $(wc -l < targets) make targets remain"

# Its tests use all of the crate. They are only compiled, since they also pin the accuracy, the step
# counts and the checkpoint format of their own release.
mkdir -p client
cat > client/Cargo.toml << END
[package]
name = "client"
edition = "2024"

[workspace]

[dependencies]
kg3 = { path = "$today", features = ["rayon"] }
fastrand = "2"
rayon = "1"
rustfft = { version = "6", default-features = false }

[features]
default = ["rayon"]
rayon = []

[[test]]
name = "solver"
path = "../tests/solver/main.rs"
END
cp "$today/Cargo.lock" client
$CARGO check --quiet --tests --manifest-path client/Cargo.toml --target-dir ../cargo
echo "ok: the release's Rust tests compile"
