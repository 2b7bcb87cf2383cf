//! The library's scripts give the results of their papers, whatever shape the answers take.

use super::succeed;

/// What `code` shows after a library script, in which each call of these commands is kept under
/// the given name.
fn after(script: &str, kept: &[(&str, &str)], code: &str) -> String {
    let path = format!("{}/stdlib/{script}.rsl", env!("CARGO_MANIFEST_DIR"));
    let mut text = std::fs::read_to_string(path).unwrap();
    for (name, command) in kept {
        text = text.replace(&format!("\n{command}("), &format!("\n{name} := {command}("));
    }
    let shown = succeed(&["-e", &text, "-e", "print(\"results:\")", "-e", code]);
    shown.split_once("results:\n").unwrap().1.into()
}

/// Hong and Safey El Din, section 5. The region is the inside of an astroid, whose points
/// `(c^3, s^3)` are approached from both sides.
#[test]
#[ignore = "slow"]
fn maccormacks_scheme_is_stable_inside_the_astroid() {
    let code = "
        h3 := a^6 - 1 + 3b^2*a^4 + 3a^2*b^4 + b^6 - 3a^4 + 21a^2*b^2 - 3b^4 + 3a^2 + 3b^2
        agrees(p) := subs(maccormack, p) <=> subs(h3, p) < 0
        near(t, k) := [a = k*((1 - t^2)/(1 + t^2))^3, b = k*(2t/(1 + t^2))^3]
        degree(growth)
        all(agrees([a = i/11 + 1/1009, b = j/11 + 1/1013]) for i in -16..16 for j in -16..16)
        all(agrees(near(i/7 + 1/101, 1 + e/10^9)) for i in -30..30 for e in [-1, 1])";
    assert_eq!(after("maccormack", &[], code), "14\ntrue\ntrue");
}

/// Lazard and Rouillier, section 5.1: the locus at infinity, and the critical one.
const CUSPIDAL_WALLS: &str = "walls := [
    d4 - d3 + r2^2*d4,
    r2^2 + d3^2 - d4^2,
    d4^2*r2^6 - d4^4*r2^4 + 2d4^2*r2^4 + 3d4^2*d3^2*r2^4 - 2d4^4*r2^2 + d4^2*r2^2
        - 2d4^4*d3^2*r2^2 + 3d4^2*d3^4*r2^2 - d3^2*r2^2 - d4^4*d3^4 + d4^2*d3^2 + d4^2*d3^6
        - 2d4^2*d3^4 - d4^4 + 2d4^4*d3^2,
    r2^8 + 2d3^2*r2^6 + 2r2^6 - 2d4^2*r2^6 + d4^4*r2^4 - 4d4^2*r2^4 - 2d3^2*r2^4
        - 2d4^2*d3^2*r2^4 + r2^4 + d3^4*r2^4 - 2d4^2*r2^2 + 2d4^4*r2^2 + 2d4^2*d3^2*r2^2 + d4^4,
    d3^2*r2^2 - d4^2 + 2d4^2*d3 + d3^2 - d4^2*d3^2 - 2d3^3 + d3^4,
    d3^2*r2^2 - d4^2 - 2d4^2*d3 + d3^2 - d4^2*d3^2 + 2d3^3 + d3^4]";

/// The distinct rows of the paper's table: the cusps in each interval of `d4` between the walls.
const CUSPIDAL_ROWS: &str = "table := [
    [0, 0, 4, 4, 2, 0, 0],
    [0, 4, 4, 4, 2, 0, 0],
    [0, 4, 4, 2, 2, 0, 0],
    [0, 4, 4, 2, 0, 0, 0],
    [0, 0, 4, 4, 2, 2, 0],
    [0, 4, 4, 4, 2, 2, 0],
    [0, 4, 4, 2, 2, 2, 0],
    [0, 4, 4, 4, 2, 2, 4],
    [0, 4, 4, 2, 2, 2, 4]]";

#[test]
fn the_cuspidal_robot_has_the_walls_and_the_table_of_its_paper() {
    // The paper leaves out three factors that have no zero at positive parameters, and counts the
    // cusps at `r` and `-r` as one.
    let code = format!(
        "{CUSPIDAL_WALLS}
        {CUSPIDAL_ROWS}
        others := [d3, d4, r2, d3^2 + r2^2, (d3 - 1)^2 + r2^2, (d3 + 1)^2 + r2^2]
        len(D.hypersurfaces)
        degree(numer(product(D.hypersurfaces)/product(concat(walls, others))))
        ends(p) := concat([0], [e.lo for e in isolate(subs(product(walls), p)) if e > 0])
        between(L) := [if i < len(L) then (L[i] + L[i + 1])/2 else L[i] + 1 for i in 1..len(L)]
        count_at(p) := [R.count/2 for R in C.regions if subs(R.formula, p)]
        row(p) := [count for v in between(ends(p)) for count in count_at(concat(p, [d4 = v]))]
        rows := unique([row([d3 = i/20 + 1/101, r2 = j/20])
            for i in [4, 8, 10, 16, 24, 30, 50, 80] for j in [1, 4, 7, 8, 16, 30, 100]])
        missing(A, B) := [a for a in A if all(a != b for b in B)]
        missing(rows, table); missing(table, rows)"
    );
    let shown = after("cuspidal", &[("D", "disvar"), ("C", "classify")], &code);
    assert_eq!(shown, "12\n0\n[]\n[]");
}

/// Rouillier, Roy and Safey El Din, section 6, with the origin as the centre: the number of
/// critical points of the distance, with multiplicities, and of the real ones.
#[test]
fn the_hypersurfaces_have_the_critical_points_of_their_paper() {
    // The paper has 24 real points for the first, and 26 for the last.
    for (script, counts) in [
        ("rrs1", "[150, 18]"),
        ("rrs2", "[144, 20]"),
        ("rrs3", "[236, 18]"),
        ("rrs4", "[84, 10]"),
        ("rrs5", "[151, 24]"),
    ] {
        let code = format!(
            "X := vars({script})
            N := count(concat([{script}], minors([X, [diff({script}, x) for x in X]], 2)))
            [N.complex, N.real]"
        );
        assert_eq!(after(script, &[("P", "points")], &code), counts, "{script}");
    }
}

/// The number of points depends on the method. But where a hypersurface misses some coordinate
/// planes, each orthant of those coordinates that it enters holds a component.
#[test]
fn the_points_lie_on_the_hypersurfaces_and_in_each_orthant() {
    for (script, separating, orthants) in [
        ("rrs1", "[u5, u6]", 4),
        ("rrs2", "[u3, u4, u5]", 8),
        ("rrs3", "[u4, u5]", 4),
        ("rrs4", "[]", 1),
        ("rrs5", "[]", 1),
    ] {
        let code = format!(
            "all(sign({script}, p) = 0 for p in P)
            len(unique([[sign(x, p) for x in {separating}] for p in P]))"
        );
        let shown = after(script, &[("P", "points")], &code);
        assert_eq!(shown, format!("true\n{orthants}"), "{script}");
    }
}
