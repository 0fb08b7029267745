//! The `groundsel` program.

fn main() {
    groundsel::cli::main()
}
