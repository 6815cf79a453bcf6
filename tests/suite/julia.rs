//! Runs the Julia package's own tests against the library that was just built.

use crate::support::{has, library_folder, root, run};
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::process::Command;

#[test]
fn the_package_passes_its_tests() {
    let julia = std::env::var("JULIA").unwrap_or("julia".into());
    if has(&julia, "the Julia tests") {
        let mut command = Command::new(julia);
        command
            .args(["--startup-file=no", "--project=julia", "julia/test/runtests.jl"])
            .current_dir(root())
            .env("JULIA_NUM_THREADS", "3");
        let output = run(command.env("LIBRUR_LIBRARY", library_folder().join(format!("{DLL_PREFIX}rur{DLL_SUFFIX}"))));
        assert!(output.contains("Test Summary"), "{output}");
    }
}
