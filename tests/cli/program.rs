use super::{rsl, succeed, text};
use std::path::Path;
use std::process::{Command, Stdio};

const ENDLESS: &str = "slow(n) := if n = 0 then 1 else slow(n - 1) + slow(n - 1); slow(99)";

#[test]
fn exit_statuses() {
    let status = |arguments: &[&str]| rsl(Path::new("."), arguments).status.code();
    assert_eq!(status(&["--version"]), Some(0));
    assert_eq!(status(&["missing.rsl"]), Some(1));
    assert_eq!(status(&["--threads", "0"]), Some(2));
    assert_eq!(status(&["--kernel", "sse"]), Some(2));
}

#[test]
fn time_and_memory_limits_are_ordinary_errors() {
    for (arguments, words) in [
        (["--timeout", "0.1", "-e", ENDLESS], "time limit"),
        (
            ["--memory", "100M", "-e", "[2^(10^7) + i for i in 1..1000]:"],
            "out of memory",
        ),
    ] {
        let output = rsl(Path::new("."), &arguments);
        assert_eq!(output.status.code(), Some(1));
        assert!(
            text(&output.stderr).contains(words),
            "{}",
            text(&output.stderr)
        );
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rsl"));
    command
        .args(["-e", "1..100000"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), text(&output.stderr)),
        (Some(0), String::new())
    );
}

#[test]
fn notices_go_to_stderr() {
    let output = rsl(
        Path::new("."),
        &["-e", "x + y + xy; count([x^2 - 2], certify: true).real"],
    );
    assert_eq!(text(&output.stdout), "x + xy + y\n2");
    let notices = text(&output.stderr);
    assert!(
        notices.contains("x*y") && notices.contains("count: proved"),
        "{notices}"
    );
}

#[test]
fn a_saved_session_comes_back_whole() {
    let folder = tempfile::tempdir().unwrap();
    let define = "f(n) := x^n - 2; h := f; P := solve([x[1]^2 - 2, (y - 1)^2]); r := isolate(f(3));
        F := factor(2y^2); G := groebner([y - 8z], [z, y], mod: 7); e := y = y + 1; y := \"a\"\"b\"";
    let show = "h(2); P; P[2].x[1]^2; r; F; reduce(z, G); vars(e); y";
    let before = rsl(
        folder.path(),
        &["-e", define, "-e", show, "-e", "save(\"s.rsl\")"],
    );
    let after = rsl(folder.path(), &["-e", "load(\"s\")", "-e", show]);
    assert!(before.status.success(), "{}", text(&before.stderr));
    assert_eq!(
        text(&before.stdout),
        text(&after.stdout),
        "{}",
        text(&after.stderr)
    );
}

#[test]
fn the_first_session_format_still_loads() {
    let fixture = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/cli/fixtures/format1.rsl"
    );
    let code = format!("load(\"{fixture}\"); g; sign(f(2), r); P[2].a = r; reduce(8b, G)");
    assert_eq!(succeed(&["-e", &code]), "a + 1\n0\ntrue\na");
}

#[test]
fn bindings_survive_an_interrupt() {
    let home = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_rsl"));
    command
        .env("HOME", home.path())
        .env("XDG_DATA_HOME", home.path())
        .env("TERM", "xterm");
    let mut shell = rexpect::session::spawn_command(command, Some(10_000)).unwrap();
    shell.exp_string("rsl> ").unwrap();
    shell
        .send_line(&format!(
            "r := root(x^2 - 7, x, 2): f(n) := n^4: 111*111; {ENDLESS}"
        ))
        .unwrap();
    shell.exp_string("12321").unwrap();
    shell.send_control('c').unwrap();
    shell.exp_string("interrupted").unwrap();
    shell.exp_string("rsl> ").unwrap();
    shell.send_line("f(r) + 1000").unwrap();
    shell.exp_string("1049").unwrap();
    shell.exp_string("rsl> ").unwrap();
    shell.send_control('d').unwrap();
    shell.exp_eof().unwrap();
}
