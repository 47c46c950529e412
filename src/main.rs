//! The `nearmiss` binary.

fn main() -> std::process::ExitCode {
    nearmiss::run()
}
