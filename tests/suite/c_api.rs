//! The header, the exported symbols, and C and C++ programs.

use crate::support::{code_blocks, library_folder, root, run, scratch};
use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

const GENERATED: &str = include_str!(concat!(env!("OUT_DIR"), "/rur.h"));

#[test]
fn the_header_is_up_to_date() {
    let path = root().join("include/rur.h");
    if std::env::var_os("RUR_UPDATE_HEADER").is_some() {
        fs::write(&path, GENERATED).unwrap();
    }
    assert!(
        fs::read_to_string(path).unwrap() == GENERATED,
        "include/rur.h is stale: run RUR_UPDATE_HEADER=1 cargo test header"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn the_header_declares_exactly_the_exported_symbols() {
    let symbols = run(Command::new("nm").args(["-D", "--defined-only"]).arg(library_folder().join("librur.so")));
    let exported: BTreeSet<&str> = symbols.lines().filter_map(|line| line.split(' ').next_back()).collect();
    let code = GENERATED.lines().filter(|line| !line.starts_with(['/', ' ', '#']) && !line.starts_with("typedef"));
    let declared: BTreeSet<&str> = code.filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next()).collect();
    assert_eq!(exported, declared);
    assert!(exported.iter().all(|name| name.starts_with("rur_")));
}

/// Compiles with warnings as errors, runs, and returns the output. `RUR_TEST_RUNNER` names a tool to run under.
fn compile_and_run(source: &Path) -> String {
    let program = scratch(&format!("c-{}", source.file_name().unwrap().display())).join("program");
    let (compiler, standard) =
        if source.extension().unwrap() == "cpp" { ("c++", "-std=c++17") } else { ("cc", "-std=c99") };
    let libraries = library_folder().display().to_string();
    let mut command = Command::new(compiler);
    command
        .args([standard, "-Wall", "-Wextra", "-Werror", "-pedantic", "-pthread", "-I"])
        .arg(root().join("include"))
        .arg(source);
    run(command.args([&format!("-L{libraries}"), &format!("-Wl,-rpath,{libraries}"), "-lrur", "-o"]).arg(&program));
    let runner = std::env::var("RUR_TEST_RUNNER").unwrap_or("env".into());
    let mut words = runner.split_whitespace();
    run(Command::new(words.next().unwrap()).args(words).arg(program))
}

#[test]
fn the_examples_print_what_they_should() {
    let mut count = 0;
    for entry in fs::read_dir(root().join("c_examples/expected")).unwrap() {
        let expected = entry.unwrap().path();
        let source = root().join("c_examples").join(expected.file_stem().unwrap());
        assert_eq!(compile_and_run(&source), fs::read_to_string(&expected).unwrap(), "{}", source.display());
        count += 1;
    }
    assert!(count >= 4);
}

#[test]
fn the_contract_holds_from_c() {
    assert_eq!(compile_and_run(&root().join("tests/c/contract.c")), "ok\n");
}

#[test]
fn the_readme_example_runs() {
    let source = scratch("readme").join("readme.c");
    fs::write(&source, &code_blocks("README.md", "c")[0]).unwrap();
    assert_eq!(compile_and_run(&source), "2 solutions\n");
}
