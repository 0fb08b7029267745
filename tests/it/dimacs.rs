//! The file that `ground` writes.

use std::fs;
use std::os::unix::fs::{FileTypeExt, symlink};

use crate::support::Scratch;

const QUEENS: &str = "
vocabulary { type I := {1..40} queen: I * I -> Bool }
theory {
  !r in I: (?=1 c in I: queen(r, c)) & #{c in I: queen(c, r)} =< 3.
  !a, b, c, d in I: queen(a, b) & queen(c, d) & a < c => c - a ~= 2 * (d - b) + 1.
}";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.file("spec.idp", QUEENS);
    scratch
}

#[test]
fn the_header_counts_what_follows() {
    let cnf = scratch().sh("ground spec.idp -o -").exits(0).stdout;
    let mut lines = cnf.lines().filter(|line| !line.starts_with('c'));
    let header = lines.next().unwrap();
    let variables = lines
        .clone()
        .flat_map(str::split_whitespace)
        .map(|word| word.parse::<i32>().unwrap().abs());
    assert_eq!(header, format!("p cnf {} {}", variables.max().unwrap(), lines.count()));
}

#[test]
fn a_file_and_a_pipe_get_the_same_bytes_with_any_number_of_threads() {
    let scratch = scratch();
    scratch.sh("ground spec.idp -o spec.cnf --threads 1").exits(0);
    assert!(scratch.read("spec.cnf") == scratch.sh("ground spec.idp -o - --threads 4").stdout);
}

#[test]
fn a_device_and_a_link_are_not_replaced() {
    let scratch = scratch();
    symlink("/dev/null", scratch.path("nothing")).unwrap();
    symlink("real.cnf", scratch.file("real.cnf", "old").path("link.cnf")).unwrap();
    scratch.sh("ground spec.idp -o nothing").exits(0);
    scratch.sh("ground spec.idp -o link.cnf").exits(0);
    assert!(fs::metadata(scratch.path("nothing")).unwrap().file_type().is_char_device());
    assert!(scratch.path("link.cnf").is_symlink() && scratch.read("real.cnf").contains("p cnf"));
}

#[test]
fn a_missing_folder_is_named() {
    scratch().sh("ground spec.idp -o absent/spec.cnf").fails_with(&["absent/spec.cnf", "folder"]);
}
