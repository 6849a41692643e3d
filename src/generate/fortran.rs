//! kg3.f90, from the parts in src/fortran.
//!
//! A part holds declarations, then a line `contains`, then procedures.
//! - A paragraph with `{bits}` is written for 64 and for 32, where `{f}` is nothing and `f`.
//! - One with `{rank}` is written for 1, 2 and 3, where `{dims}` is as many colons.
//!   `{rank4}` goes on to 4.
//! - A procedure named `kg3_name` is public. All named `kg3_name__*` make the generic `kg3_name`.

use std::collections::BTreeMap;

use cbindgen::Bindings;

use super::{bindings, read};

/// In the order in which their types need each other.
const PARTS: [&str; 13] = [
    "status",
    "config",
    "callbacks",
    "solver",
    "setup",
    "terms",
    "laws",
    "components",
    "edges",
    "stepping",
    "threads",
    "diagnostics",
    "checkpoint",
];

pub fn module(c: &Bindings) -> String {
    let (mut declarations, mut procedures) = (String::new(), String::new());
    for part in PARTS {
        let text = read(&format!("src/fortran/{part}.f90.in"));
        let (before, after) = text.split_once("contains\n\n").expect("a line `contains`");
        declarations += &expand(before);
        procedures += &expand(after);
    }
    let (interfaces, dispatchers) = bindings::calls(c, &procedures);
    let sections = [
        read("src/fortran/module.f90.in") + "\n",
        bindings::constants_and_structs(c),
        declarations,
        public_names(&procedures),
        interfaces,
        "contains\n\n".into(),
        procedures,
        dispatchers,
        "end module kg3\n".into(),
    ];
    sections.concat().lines().map(wrap).collect()
}

/// Writes each paragraph out for its kinds and ranks.
fn expand(text: &str) -> String {
    let mut expanded = String::new();
    for paragraph in text.split("\n\n").map(|p| p.trim_matches('\n')).filter(|p| !p.is_empty()) {
        let count = |placeholder, all| if paragraph.contains(placeholder) { all } else { 1 };
        for (bits, f) in [("64", ""), ("32", "f")].into_iter().take(count("{bits}", 2)) {
            for rank in 1..=count("{rank}", 3).max(count("{rank4}", 4)) {
                expanded += &paragraph
                    .replace("{bits}", bits)
                    .replace("{f}", f)
                    .replace("{rank}", &rank.to_string())
                    .replace("{rank4}", &rank.to_string())
                    .replace("{dims}", &vec![":"; rank].join(", "));
                expanded += "\n\n";
            }
        }
    }
    expanded
}

fn public_names(procedures: &str) -> String {
    let mut specifics = BTreeMap::<_, Vec<_>>::new();
    for line in procedures.lines().filter(|line| !line.trim_start().starts_with('!')) {
        let Some((start, _)) = line.split_once('(') else { continue };
        if let [.., "subroutine" | "function", name] = start.split(' ').collect::<Vec<_>>()[..]
            && name.starts_with("kg3_")
        {
            let generic = name.split_once("__").map(|(generic, _)| generic);
            specifics.entry(generic.unwrap_or(name)).or_default().extend(generic.and(Some(name)));
        }
    }
    let names = specifics.keys().copied().collect::<Vec<_>>();
    let mut text = format!("  public :: {}\n\n", names.join(", "));
    for (generic, specifics) in specifics.iter().filter(|(_, specifics)| !specifics.is_empty()) {
        let specifics = specifics.join(", ");
        text += &format!(
            "  interface {generic}\n    module procedure {specifics}\n  end interface\n\n"
        );
    }
    text
}

/// Continues a long statement after a comma.
fn wrap(line: &str) -> String {
    const WIDTH: usize = 100;
    let is_long = line.len() > WIDTH && !line.contains('!');
    match is_long.then(|| line[..WIDTH - 1].rfind(", ")).flatten() {
        Some(comma) => {
            format!("{} &\n{}", &line[..=comma], wrap(&format!("     {}", &line[comma + 1..])))
        }
        None => format!("{line}\n"),
    }
}
