//! With the `header` feature, generates kg3.h in OUT_DIR. Otherwise it does nothing.
//! `make header` copies the result to include/, and tests/header.rs fails when that is stale.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "header")]
    generate_header();
}

#[cfg(feature = "header")]
fn generate_header() {
    use std::{env, fs, path::Path};

    println!("cargo::rerun-if-changed=src");
    let mut config = cbindgen::Config::from_file("src/capi/cbindgen.toml").expect("settings");
    let mut preamble = fs::read_to_string("src/capi/preamble.h").expect("preamble");
    for part in ["MAJOR", "MINOR", "PATCH"] {
        let number = env::var(format!("CARGO_PKG_VERSION_{part}")).expect("set by cargo");
        preamble = preamble.replace(&format!("@{part}@"), &number);
    }
    config.after_includes = Some(format!("\n{}", preamble.trim_end()));

    let builder = cbindgen::Builder::new().with_config(config).with_src("src/lib.rs");
    let out_dir = env::var_os("OUT_DIR").expect("set by cargo");
    builder.generate().expect("bindings").write_to_file(Path::new(&out_dir).join("kg3.h"));
}
