#[global_allocator]
static ALLOCATOR: rsl::Allocator = rsl::Allocator;

fn main() -> std::process::ExitCode {
    rsl::run_shell()
}
