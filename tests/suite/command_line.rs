use crate::support::{code_blocks, root, scratch};
use std::io::Write;
use std::process::{Command, Stdio};

pub const EXAMPLE: &str = "x,y\n0\nx^2 - 2, 3*y - x - 1";

/// The exit status, standard output and standard error.
pub fn rur(arguments: &[&str], input: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rur"));
    let mut child = command
        .args(arguments)
        .current_dir(root())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // The command may refuse its arguments before it reads.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

pub fn json(arguments: &[&str], input: &str) -> serde_json::Value {
    let (status, output, errors) = rur(&[&["solve", "-", "--format", "json"], arguments].concat(), input);
    assert_eq!(status, 0, "{errors}");
    serde_json::from_str(&output).unwrap()
}

#[test]
fn the_documented_outputs_are_the_real_ones() {
    assert_eq!(
        rur(&["solve", "-", "--format", "json"], EXAMPLE),
        (0, code_blocks("docs/formats.md", "json").remove(0), String::new())
    );
    let command = code_blocks("README.md", "sh")
        .concat()
        .lines()
        .find_map(|line| Some(line.strip_prefix("cargo run --release -- ")?.to_string()));
    assert_eq!(rur(&command.unwrap().split(' ').collect::<Vec<_>>(), "").1, code_blocks("README.md", "text")[0]);
}

#[test]
fn options_reach_the_solver() {
    let modular = json(&["--prime", "7", "--form", "-1,0", "--threads", "2", "--verbose"], EXAMPLE);
    assert_eq!((&modular["characteristic"], &modular["certificate"]["level"]), (&"7".into(), &"proved".into()));
    assert_eq!((&modular["form"], &modular["f"]), (&["-1", "0"].into(), &["5", "0", "1"].into()));
    assert!(modular["timings"]["basis"].is_number());
    assert_eq!(json(&["--strategy", "deterministic"], EXAMPLE)["form"], serde_json::json!(["1", "0"]));
    let random = |seed| json(&["--strategy", "random", "--seed", seed], EXAMPLE)["form"].clone();
    assert!(random("1") == random("1") && random("1") != random("2"));
    assert_eq!(json(&[], "x\n0\n1")["status"], "empty");
    assert_eq!(json(&[], "x,y\n5\nx*y")["status"], "infinite");
}

#[test]
fn refusals_have_a_status_and_a_cause_and_no_output() {
    let refusals: [(&[&str], _, _, _); 8] = [
        (&["-"], "x\n0\nx +", 2, "line 3, column 4"),
        (&["missing.ms"], "", 2, "missing.ms"),
        (&["-", "--prime", "9"], EXAMPLE, 2, "prime"),
        (&["-", "--form", "0,0"], EXAMPLE, 2, "differ in x"),
        (&["-", "--strategy", "psychic"], EXAMPLE, 2, "psychic"),
        (&["-", "-o", "no/such/folder"], EXAMPLE, 2, "no/such/folder"),
        (&["tests/cases/f2-grid.ms"], "", 3, "characteristic 2"),
        (&["-", "--time-limit", "0"], EXAMPLE, 3, "time limit"),
    ];
    for (arguments, input, expected, cause) in refusals {
        let (status, output, errors) = rur(&[&["solve"], arguments].concat(), input);
        assert!(status == expected && output.is_empty() && errors.contains(cause), "{arguments:?}: {status} {errors}");
    }
}

#[test]
fn an_output_file_is_replaced_by_a_whole_result_only() {
    let folder = scratch("output");
    let path = folder.join("result.txt");
    let solve = |input| rur(&["solve", "-", "-o", path.to_str().unwrap()], input);
    assert_eq!(solve(EXAMPLE), (0, String::new(), String::new()));
    assert_eq!(solve("x,y\n2\nx^2+x, y^2+y").0, 3);
    assert_eq!(std::fs::read_to_string(&path).unwrap(), rur(&["solve", "-"], EXAMPLE).1);
    assert_eq!(std::fs::read_dir(folder).unwrap().count(), 1);
}
