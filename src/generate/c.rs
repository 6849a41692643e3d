//! kg3.h. cbindgen expands no macros, so it is given each `export!` and `statuses!` written out.

use std::fs;
use std::path::Path;

use cbindgen::{Bindings, Builder, Config};

use super::read;

/// Each precision's prefix, its `T`, and its name.
const PRECISIONS: [(&str, &str, &str); 2] = [("kg3", "f64", "double"), ("kg3f", "f32", "single")];

/// The header's text, and what it declares.
pub fn header(out_dir: &Path) -> (String, Bindings) {
    let mut config = Config::from_file("src/capi/cbindgen.toml").expect("settings");
    config.after_includes = Some(format!("\n{}", read("src/capi/preamble.h").trim_end()));

    let calls = exported_calls();
    let mut source = statuses();
    for (prefix, real, precision) in PRECISIONS {
        source += &format!("/// A solver in {precision} precision.\npub struct {prefix}_solver;\n");
        for (doc, signature) in &calls {
            let (name, _) = signature.split_once('(').expect("parameters");
            let brief = format!("/// kg3_{name} in {precision} precision.\n");
            let doc = if prefix == "kg3" { doc } else { &brief };
            let signature = signature
                .replace("Handle<T>", &format!("{prefix}_solver"))
                .replace("kg3_config", &format!("{prefix}_config"))
                .replace("<T>", &format!("<{real}>"))
                .replace(" T,", &format!(" {real},"))
                .replace(" T)", &format!(" {real})"));
            // cbindgen would call kg3_field<f32> kg3_field_f32.
            for generic in signature.split_whitespace().filter_map(|word| word.split_once('<')) {
                let exported = generic.0.replacen("kg3", prefix, 1);
                config.export.rename.insert(format!("{}_{real}", generic.0), exported);
            }
            source += &format!("{doc}#[no_mangle] pub extern \"C\" fn {prefix}_{signature} {{}}\n");
        }
    }
    let expanded = out_dir.join("calls.rs");
    fs::write(&expanded, source).expect("calls.rs");

    let builder = Builder::new().with_config(config).with_src("src/lib.rs").with_src(expanded);
    let mut declarations = builder.generate().expect("bindings");
    // It would also declare each private type that has a constant.
    declarations.items.retain(|item| item.deref().export_name().starts_with("kg3"));
    let mut text = Vec::new();
    declarations.write(&mut text);
    let text = String::from_utf8(text).expect("text");
    let (inside, guard) = text.split_at(text.rfind("#endif").expect("include guard"));
    (format!("{inside}{}\n{guard}", read("src/capi/postamble.h")), declarations)
}

/// The errors and the warnings as plain enums.
fn statuses() -> String {
    let mut source = String::new();
    for table in read("src/status.rs").split("\nstatuses! {\n").skip(1) {
        let mut lines = table.lines().take_while(|line| *line != "}");
        let (doc, name) = lines.next().zip(lines.next()).expect("a comment and a name");
        source += &format!("{doc}\n#[repr(C)] pub enum {} {{\n", name.trim_end_matches(':'));
        for (variant, message) in lines.filter_map(|line| line.split_once(": \"")) {
            source += &format!("/// {}\n{variant},\n", message.trim_end_matches("\","));
        }
        source += "}\n";
    }
    source
}

/// Each call's doc comment, and its signature from the name on. It relies on rustfmt's layout.
fn exported_calls() -> Vec<(String, String)> {
    let mut calls = Vec::new();
    for module in read("src/capi/calls/mod.rs").lines().filter_map(|line| line.strip_prefix("mod "))
    {
        let file = read(&format!("src/capi/calls/{}.rs", module.trim_end_matches(';')));
        let (_, functions) = file.split_once("export!(\n").expect("an export!");
        for (doc, rest) in functions.split("\n    }\n").filter_map(|f| f.split_once("    fn ")) {
            let (signature, _) = rest.split_once(" {\n").expect("a body");
            calls.push((format!("{doc}\n"), signature.to_owned()));
        }
    }
    calls
}
