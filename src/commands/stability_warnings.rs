//! Calls of `stable` that probably ask another question than the one meant.

use super::logic;
use super::stability::Subject;
use crate::context::Context;
use crate::evidence::Evidence;
use crate::lang::eval::command::Call;
use crate::lang::value::{Ring, Value};
use crate::lang::warning::Topic;
use crate::lang::{Outcome, show};
use crate::poly::Poly;
use crate::stability::{self, Region, Test};

/// With parameters, the other verdict is a second study. These bounds on the degree and on their
/// number keep it instant.
const MOST_DEGREE: usize = 4;
const MOST_PARAMETERS: usize = 2;

/// Other systems take `[2, -7]` for `2*s - 7`.
pub fn warn_of_coefficients(call: &mut Call) {
    let Value::List(list) = call.value(0) else {
        return;
    };
    let numbers: Option<Vec<_>> = list.items.iter().map(Value::to_rational).collect();
    let Some(numbers) = numbers.filter(|numbers| !numbers.is_empty()) else {
        return;
    };
    let powers = numbers.iter().rev().zip(0..);
    let poly = Poly::sum(1, powers.map(|(c, k)| Poly::monomial(&[k]).scale(c)));
    let message = "a list is not read as coefficients: it is a numerator and a denominator, [N, D]";
    let mend = format!(
        "write the polynomial out, as in {}",
        show::abridged(&poly.to_text(&["s".to_owned()]))
    );
    call.warn(Topic::CoefficientList, 0, message, [mend]);
}

/// In one variable, most texts mean another region than the default one.
pub fn warn_of_default_region(call: &mut Call, subject: &Subject) {
    // `inverse: true` already names a convention.
    if subject.unknowns != 1 || subject.inverse {
        return;
    }
    let variable = &subject.ring[0];
    let (region, name, words) = match &**variable {
        "s" => (Region::Hurwitz, "hurwitz", "in the open left half-plane"),
        _ => (Region::Schur, "schur", "inside the unit circle"),
    };
    let topic = Topic::DefaultRegion(name);
    if call.interpreter.has_warned(&topic) {
        return;
    }
    let cx = call.cx.quiet().uncertified(Evidence::Unneeded);
    let verdict = match verdict(&cx, subject, region) {
        Ok(Some(verdict)) => format!(", which gives {}", show::abridged(&verdict)),
        _ => String::new(),
    };
    let message = format!(
        "without `region:`, this tests that every root lies outside the closed unit disc, at abs({variable}) > 1"
    );
    let mends = [
        format!("for every root {words}, add region: \"{name}\"{verdict}"),
        "region: \"polydisc\" keeps this test".to_owned(),
    ];
    call.warn(topic, 0, message, mends);
}

/// `None` where it might take long.
fn verdict(cx: &Context, subject: &Subject, region: Region) -> Outcome<Option<String>> {
    let (poly, parameters) = (&subject.denominator, &subject.ring[1..]);
    if parameters.is_empty() {
        let test = Test {
            region,
            witness: false,
            shortcuts: true,
        };
        return Ok(Some(test.run(cx, poly)?.is_none().to_string()));
    }
    if parameters.len() > MOST_PARAMETERS || poly.total_degree() > MOST_DEGREE {
        return Ok(None);
    }
    let formula = stability::stable_region(cx, poly, 1, region)?;
    let formula = logic::export(&Ring::new(parameters.to_vec())?, &formula);
    show::text(cx, &formula.into()).map(Some)
}
