//! The executable that MiniZinc calls.

fn main() -> std::process::ExitCode {
    lazuli::run_command_line()
}
