//! The `wythe` binary.

// A double-click must open no console. The subcommands attach to their shell's.
#![windows_subsystem = "windows"]

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    wythe::cli::run()
}
