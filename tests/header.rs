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

/// Any other could clash with a name in the user's program.
#[test]
fn every_struct_and_enum_has_the_prefix() {
    let header = fs::read_to_string(Path::new(env!("OUT_DIR")).join("kg3.h")).unwrap();
    let names = header.lines().filter_map(|line| {
        let line = line.strip_prefix("typedef ").unwrap_or(line);
        line.strip_prefix("struct ").or(line.strip_prefix("enum "))
    });
    let (ours, others): (Vec<_>, Vec<_>) = names.partition(|name| name.starts_with("kg3"));
    assert!(!ours.is_empty() && others.is_empty(), "{others:?}");
}
