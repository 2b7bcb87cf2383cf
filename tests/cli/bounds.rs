//! How scripts show the solver's formulas. `terminal.rs` has what only the interactive shell does.

use super::{shows, succeed};

#[test]
fn a_condition_on_one_variable_is_shown_as_bounds() {
    shows(&[
        ("qe(exists([x], x^2 + (2y - 3)^2 < 4))", "1/2 < y < 5/2"),
        ("qe(exists([x], x^2 = y^2 - y))", "y <= 0 or y >= 1"),
        ("qe(exists([x], x^2*y^2 = y + 1))", "y >= -1 and y != 0"),
        ("qe(exists([x], x^2 = y^3 - y^2))", "y = 0 or y >= 1"),
        (
            "subs(qe(exists([x], x^2 + b*x + c = 0)), [c = 1])",
            "b <= -2 or b >= 2",
        ),
        ("not qe(exists([x], x^2 + y^2 < 1))", "y <= -1 or y >= 1"),
        (
            "z > 0 and qe(exists([x], x^2 = y^2 - y))",
            "z > 0 and (y <= 0 or y >= 1)",
        ),
    ]);
}

#[test]
fn what_was_typed_and_json_keep_their_form() {
    shows(&[("[x^2 - 1 = 0, 2y - 1 > 0]", "[x^2 - 1 = 0, 2*y - 1 > 0]")]);
    let json = succeed(&["--json", "-e", "cad([2y - 1], open: true)[2].formula"]);
    assert_eq!(json, "\"2*y - 1 > 0\"");
}

#[test]
fn what_a_script_shows_pastes_back() {
    for formula in [
        "exists([x], x^2 + t^2 = 2 and t > -1)",
        "exists([x], x^2 + t^3 - 3t + 1 < 0 and t < 1)",
        "exists([x], x^2*t^2 = (t^2 - 1)*(t - 2)^2 and t != 3)",
        "exists([x], x^2 + t^2 < 1 and s*x > 1 or s^2 = 4 and t^2 > t)",
    ] {
        for around in ["F", "not F", "F => s = t", "F and s*t > 1"] {
            let made = format!("F := qe({formula}); G := {around}");
            let shown = succeed(&["-e", &format!("{made}; G")]);
            let same = format!("{made}; qe(forall([s, t], G <=> ({shown})))");
            assert_eq!(succeed(&["-e", &same]), "true", "{shown}");
        }
    }
}
