//! The `groundsel` program.

/// It also takes the place of `malloc`, in which the solver and DuckDB spend a fifth of their time.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    groundsel::cli::main()
}
