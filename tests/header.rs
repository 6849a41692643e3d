//! The committed header and Fortran module are the ones that build.rs generates.

use std::path::Path;
use std::{env, fs};

fn check(name: &str) {
    let generated = fs::read_to_string(Path::new(env!("OUT_DIR")).join(name)).unwrap();
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("include").join(name);
    let is_current = fs::read_to_string(&path).is_ok_and(|committed| committed == generated);
    if !is_current {
        let may_write = env::var_os("KG3_WRITE_HEADER").is_some();
        assert!(may_write, "include/{name} is stale: run `make header`");
        fs::write(path, generated).unwrap();
    }
}

#[test]
fn the_committed_header_is_current() {
    check("kg3.h");
}

#[test]
fn the_committed_fortran_module_is_current() {
    check("kg3.f90");
}
