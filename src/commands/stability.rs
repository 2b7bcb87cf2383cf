//! Stability of polynomials and transfer functions.

use super::solutions::complex_point;
use super::stability_warnings::{warn_of_coefficients, warn_of_default_region};
use super::{arguments, logic, lowering, matrices, real_stability};
use crate::evidence::Claim;
use crate::lang::eval::command::{Call, Command, Family, Setting};
use crate::lang::value::{Fraction, Ring, Value, arithmetic, matrix};
use crate::lang::{Failure, Outcome, fail, show};
use crate::poly::Poly;
use crate::stability::{self, Instability, Reason, Region, Test};

const REGIONS: [(&str, Region); 3] = [
    ("polydisc", Region::Polydisc),
    ("schur", Region::Schur),
    ("hurwitz", Region::Hurwitz),
];

pub const FAMILY: Family = Family {
    title: "Stability",
    commands: &[Command {
        name: "stable",
        parameters: &["D", "Z?"],
        options: &[
            Setting::new(
                "region",
                "\"polydisc\" (the default); in one variable also \"schur\", all roots inside the unit circle, and \"hurwitz\", all in the open left half-plane",
            ),
            Setting::new(
                "inverse",
                "true takes D as a polynomial in 1/z, and tests that",
            ),
            Setting::new(
                "explain",
                "true gives stable, the reason, and a zero as witness",
            ),
            Setting::new(
                "method",
                "\"exact\" leaves out the cheap tests that \"auto\" tries first",
            ),
            Setting::certify(Claim::EverySystem),
        ],
        help: "Whether D has no zero with every abs(z) <= 1: the convention in which z is the delay. Of a quotient or a \
               list [N, D], common factors are cancelled and the denominator is tested. Of a square matrix, the eigenvalues are. \
               Names outside Z are parameters, and the result is then a formula for the stable region. It may be wrong on \
               a set of lower dimension, such as the region's boundary.",
        example: "stable(3 + z1 + z2); stable(1 + a*z + z^2/2, [z], region: \"polydisc\")",
        run: stable,
    }],
};

/// What is tested, in the ring of the complex variables and then the parameters.
pub struct Subject {
    pub ring: Ring,
    pub unknowns: usize,
    numerator: Option<Poly>,
    pub denominator: Poly,
    pub inverse: bool,
}

impl Subject {
    fn read(call: &Call) -> Outcome<Self> {
        let listed = call.optional(1, arguments::variables)?;
        let ring =
            Ring::starting_with(listed.as_deref().unwrap_or_default(), call.value(0).names())?;
        let (unknowns, inverse) = (
            listed.map_or(ring.len(), |names| names.len()),
            call.flag("inverse")?,
        );
        let parts = |value: &Value| {
            let fraction = Fraction::of(value)
                .ok_or_else(|| value.mismatch("a polynomial, a quotient or a list [N, D]"))?;
            let [above, below] = [&fraction.numerator, &fraction.denominator_or_one()]
                .map(|poly| ring.adopt(&fraction.ring, poly));
            let (above, below) = (arguments::dense(above)?, arguments::dense(below)?);
            Ok::<[Poly; 2], Failure>(if inverse {
                inverted([above, below], unknowns)
            } else {
                [above, below]
            })
        };
        let is_power = |poly: &Poly| {
            poly.main_variable().is_some_and(|v| v < unknowns) && is_monomial_in(poly, unknowns)
        };
        let (numerator, denominator) = call.read(0, |value| match value {
            Value::List(list) => {
                let [above, below] = &list.items[..] else {
                    return fail("a transfer function is a list of two items, [N, D]");
                };
                let ([numerator, reduced], [given, extra]) = (
                    parts(&arithmetic::divide(&call.cx, above, below)?)?,
                    parts(below)?,
                );
                if !inverse && (is_power(&extra) || is_power(&parts(above)?[1])) {
                    return Err(written_in_other_powers(inverse));
                }
                if let Some(cancelled) = given
                    .divide(&reduced)
                    .filter(|factor| !factor.is_constant())
                {
                    call.cx.notice(&format!(
                        "stable: the factor {} cancels",
                        shown(call, &ring, &cancelled.primitive())?
                    ));
                }
                Ok((Some(numerator), reduced))
            }
            _ => match parts(value)? {
                [_, below] if is_power(&below) => Err(written_in_other_powers(inverse)),
                [above, below] if below.main_variable().is_some_and(|v| v < unknowns) => {
                    Ok((Some(above), below))
                }
                [above, _] => Ok((None, above)),
            },
        })?;
        Ok(Self {
            ring,
            unknowns,
            numerator,
            denominator,
            inverse,
        })
    }

    /// The name of a variable as the convention has it.
    fn name(&self, variable: usize) -> String {
        format!(
            "{}{}",
            if self.inverse { "1/" } else { "" },
            self.ring[variable]
        )
    }

    fn tested(&self) -> String {
        let names: Vec<String> = (0..self.ring.len())
            .map(|v| {
                if self.inverse && v < self.unknowns {
                    format!("({})", self.name(v))
                } else {
                    self.ring[v].to_string()
                }
            })
            .collect();
        show::abridged(&self.denominator.to_text(&names))
    }
}

fn shown(call: &Call, ring: &Ring, poly: &Poly) -> Outcome<String> {
    Ok(show::abridged(&show::text(
        &call.cx,
        &ring.export(poly.clone()),
    )?))
}

/// Whether all terms have the same monomial in the first variables.
fn is_monomial_in(poly: &Poly, unknowns: usize) -> bool {
    let exponents = poly.exponents();
    exponents
        .chunks(poly.nvars())
        .all(|term| term[..unknowns] == exponents[..unknowns])
}

fn written_in_other_powers(inverse: bool) -> Failure {
    match inverse {
        true => Failure::new(
            "with `inverse: true` the input is written in 1/z, but this has positive powers of z",
        )
        .note("write z^-1 for the delay, or leave the option out"),
        false => Failure::new("this is a polynomial in 1/z: add `inverse: true` to test it as one")
            .note("for a denominator that is really a power of z, give the list [N, D]"),
    }
}

/// A quotient in lowest terms, with each complex variable replaced by its inverse.
fn inverted(parts: [Poly; 2], unknowns: usize) -> [Poly; 2] {
    let degrees: Vec<u32> = (0..unknowns)
        .map(|v| parts[0].degree(v).max(parts[1].degree(v)) as u32)
        .collect();
    parts.map(|poly| {
        poly.map_exponents(poly.nvars(), |old, new| {
            new.copy_from_slice(old);
            (0..unknowns).for_each(|v| new[v] = degrees[v] - old[v]);
        })
    })
}

fn stable(call: &mut Call) -> Outcome<Value> {
    let region = call.option("region", |value| arguments::choice(value, &REGIONS))?;
    let shortcuts = call
        .option("method", |value| {
            arguments::choice(value, &[("auto", true), ("exact", false)])
        })?
        .unwrap_or(true);
    if matrix::is_matrix(call.value(0)) {
        if region.is_none() || call.arguments.len() > 1 || call.flag("inverse")? {
            return Err(Failure::new(
                "a state matrix takes `region:`, and neither unknowns nor `inverse:`",
            )
            .note("region: \"hurwitz\" is for continuous time, and \"schur\" for discrete time"));
        }
        matrices::by_characteristic_polynomial(call)?;
    }
    if lowering::has_terms(call.value(0), true) {
        let all = Ring::natural(call.value(0).names())?.to_vec();
        let unknowns = call.optional(1, arguments::variables)?.unwrap_or(all);
        if region.is_none() && unknowns.len() == 1 {
            return Err(Failure::new("with irrational coefficients, `stable` in one variable needs `region:`")
                .note("\"hurwitz\" is the open left half-plane, \"schur\" the inside of the unit circle, and \"polydisc\" its outside"));
        }
        return real_stability::stable(call, &unknowns, region.unwrap_or(Region::Polydisc));
    }
    warn_of_coefficients(call);
    let subject = Subject::read(call)?;
    if region.is_none() {
        warn_of_default_region(call, &subject);
    }
    let region = region.unwrap_or(Region::Polydisc);
    let (cx, explain, poly) = (&call.cx, call.flag("explain")?, &subject.denominator);
    if poly.is_zero() {
        return fail("the polynomial is zero, so it vanishes everywhere");
    }
    // A quotient may have cancelled before it came here, so the user must see what is left.
    cx.notice(&format!("stable: testing {}", subject.tested()));
    if subject.unknowns < subject.ring.len() {
        if explain {
            return fail("`explain` needs a value for every parameter; give them with `subs`");
        }
        let parameters = Ring::new(subject.ring[subject.unknowns..].to_vec())?;
        return Ok(logic::export(
            &parameters,
            &stability::stable_region(cx, poly, subject.unknowns, region)?,
        )
        .into());
    }
    let found = Test {
        region,
        witness: explain,
        shortcuts,
    }
    .run(cx, poly)?;
    if let (Some(_), Some(numerator), Region::Polydisc) = (&found, &subject.numerator, region)
        && stability::share_a_zero_on_the_torus(cx, numerator, poly)?
    {
        cx.notice("stable: numerator and denominator share a zero on the torus, so BIBO stability can differ from structural stability");
    }
    if !explain {
        return Ok(found.is_none().into());
    }
    let reason = reason(&subject, region, found.as_ref());
    let witness = found.as_ref().and_then(|found| found.witness.clone());
    let witness = witness.map_or(Value::list(Vec::<Value>::new()), |bounds| {
        complex_point(&subject.ring, bounds, None)
    });
    Ok(Value::record([
        ("stable", found.is_none().into()),
        ("reason", reason.into()),
        ("witness", witness),
    ]))
}

fn reason(subject: &Subject, region: Region, found: Option<&Instability>) -> String {
    let z = if subject.inverse { "1/z" } else { "z" };
    let finding = match (region, found.map(|found| found.reason)) {
        (Region::Schur, None) => "every root lies inside the unit circle".into(),
        (Region::Schur, _) => "a root lies on or outside the unit circle".into(),
        (Region::Hurwitz, None) => "every root has a negative real part".into(),
        (Region::Hurwitz, _) => "a root has a real part of at least zero".into(),
        (_, None) => format!("no zero has every abs({z}) <= 1"),
        (_, Some(Reason::Axis(v))) if subject.unknowns == 1 => {
            format!("a root has abs({}) <= 1", subject.name(v))
        }
        (_, Some(Reason::Axis(v))) => format!(
            "with the other variables at 1, a root has abs({}) <= 1",
            subject.name(v)
        ),
        (_, Some(Reason::Slice(v))) => format!(
            "with the other variables on the unit circle, a root has abs({}) <= 1",
            subject.name(v)
        ),
        (_, Some(Reason::Torus)) => {
            format!("there is a zero on the torus, where every abs({z}) = 1")
        }
    };
    let witness = if subject.inverse && found.is_some() {
        ", and the witness gives the values of 1/z"
    } else {
        ""
    };
    format!("{finding}; the input was read as a polynomial in {z}{witness}")
}
