//! The one binary.

fn main() -> std::process::ExitCode {
    runner::main()
}
