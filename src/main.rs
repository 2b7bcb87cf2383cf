fn main() -> std::process::ExitCode {
    rsl::run_shell()
}
