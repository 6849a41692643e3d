//! The committed header is the one that cbindgen generates.

use std::{env, fs};

#[test]
fn the_committed_header_is_current() {
    let generated = include_str!(concat!(env!("OUT_DIR"), "/kg3.h"));
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/include/kg3.h");
    if env::var_os("KG3_WRITE_HEADER").is_some() {
        fs::write(path, generated).unwrap();
    }
    let is_current = fs::read_to_string(path).unwrap() == generated;
    assert!(is_current, "include/kg3.h is stale: run `make header`");
}
