//! Algorithm CORE for as many equations as unknowns, by interpolation.
//!
//! By Theorem 3 such a system has no component of small dimension. Where its projection is finite
//! it is flat, so the critical values and the zeros of an inequation lie on hypersurfaces; so do the
//! points at infinity of the components that fill the parameter space (Jelonek 1993). Only a
//! component with infinite fibres can add anything of lower dimension, and that is checked.

use super::Parts;
use super::generic::{is_in_parameters, random_fibre};
use super::overdetermined::{Agreement, SquarePart, square_part};
use crate::base::error::Result;
use crate::base::evidence::{Evidence, Step};
use crate::groebner::Ideal;
use crate::ideal::Prime;
use crate::ideal::hypersurface::{Locus, Projection, escapes, require_room};
use crate::poly::matrix::{determinant, jacobian};
use crate::poly::{Poly, System, distinct_factors};
use crate::runtime::context::Context;
use crate::strategy::Route;
use crate::zerodim::with_inverses;

pub struct Core {
    pub parts: Parts,
    pub minimal: bool,
}

/// `None` wherever a hypothesis of the argument above is not seen to hold. The system then needs a decomposition.
pub fn core(
    cx: &Context,
    system: &System,
    unknowns: usize,
    want_minimal: bool,
) -> Result<Option<Core>> {
    let n = system.nvars;
    let parameters = system.nvars - unknowns;
    let equations: Vec<Poly> = system
        .equations
        .iter()
        .filter(|poly| !poly.is_zero())
        .map(Poly::squarefree)
        .collect();
    if system.inequalities.iter().any(|c| c.poly.is_zero()) {
        return Ok(None);
    }
    require_room(&equations, unknowns)?;
    let needed = match want_minimal {
        true => Agreement::Ideal,
        false => Agreement::GenericFibre,
    };
    let Some(SquarePart {
        equations,
        agreement,
    }) = square_part(cx, n, unknowns, equations, needed)?
    else {
        return Ok(None);
    };
    let mut minimal = agreement == Agreement::Ideal;
    let with = |extra: &Poly| [&equations[..], std::slice::from_ref(extra)].concat();
    let locus = |equations: Vec<Poly>, locus: Locus| {
        Projection::new(n, unknowns, equations, locus).hypersurfaces(cx)
    };

    // PREPROCESSING: the image must fill the space, and no inequation may vanish on a component.
    if random_fibre(cx, n, unknowns, &equations).dimension(cx)? != Some(0) {
        return Ok(None);
    }

    let mut inequations = Vec::new();
    for factor in distinct_factors(system.inequalities.iter().map(|c| &c.poly)) {
        if is_in_parameters(&factor, unknowns) {
            inequations.push(factor.unpad(unknowns));
            continue;
        }
        minimal &= want_minimal && Ideal::new(n, with(&factor)).dimension(cx)? < Some(parameters);
        match locus(with(&factor), Locus::Image)? {
            Some(found) if minimal || !want_minimal => inequations.extend(found),
            _ => return Ok(None),
        }
    }

    // CRITICAL. It fills the space if the ideal is not radical. Each factor of the determinant has
    // a far smaller basis than the product, even where the others are units.
    let jacobian = determinant(n, &jacobian(&equations, 0..unknowns));
    if jacobian.is_zero() {
        return Ok(None);
    }
    let critical_loci: Vec<Vec<Poly>> = distinct_factors([&jacobian]).iter().map(with).collect();
    let Some(infinity) = properness_defects(cx, n, &equations, &critical_loci)? else {
        return Ok(None);
    };

    let mut critical = Vec::new();
    for critical_locus in &critical_loci {
        let Some(found) = locus(critical_locus.clone(), Locus::Image)? else {
            return Ok(None);
        };
        critical.extend(found);
    }

    let all = distinct_factors(infinity.iter().chain(&critical).chain(&inequations));
    for critical_locus in critical_loci {
        if !infinite_fibres_lie_over(cx, n, unknowns, critical_locus, &all)? {
            return Ok(None);
        }
    }

    let primes = |factors: Vec<Poly>| {
        distinct_factors(&factors)
            .into_iter()
            .map(|factor| Prime::new(parameters, vec![factor]))
            .collect()
    };
    let parts = Parts {
        infinity: primes(infinity),
        critical: primes(critical),
        inequations: primes(inequations),
        ..Parts::default()
    };
    Ok(Some(Core { parts, minimal }))
}

/// PROPERNESSDEFECTS: where a solution escapes, and the hypersurfaces with infinite fibres. Of the
/// critical points, only those in infinite fibres meet a random hyperplane over a whole hypersurface.
fn properness_defects(
    cx: &Context,
    n: usize,
    equations: &[Poly],
    critical_loci: &[Vec<Poly>],
) -> Result<Option<Vec<Poly>>> {
    let unknowns = equations.len();
    let by_block_order = Projection::new(n, unknowns, equations.to_vec(), Locus::Infinity);
    if let Some(found) =
        Route::BlockOrder.attempt(cx, |cx| by_block_order.hypersurfaces(cx).map(Some))?
    {
        return Ok(found);
    }

    let mut rng = cx.rng("hyperplane", equations);
    let slopes: Vec<i64> = (0..unknowns).map(|_| rng.word() as i64).collect();
    let hyperplane = [Poly::linear(n, &slopes) - Poly::one(n)];
    let mut defects = escapes(cx, n, unknowns, equations)?;
    for locus in critical_loci {
        let cut = Projection::new(n, unknowns, [locus, &hyperplane[..]].concat(), Locus::Image);
        let both = defects.zip(cut.hypersurfaces(cx)?);
        defects = both.map(|(known, vertical)| [known, vertical].concat());
    }
    Ok(defects)
}

/// Components with infinite fibres are the only ones in the critical locus that are large enough
/// to meet a random linear space whose codimension is the number of parameters.
fn infinite_fibres_lie_over(
    cx: &Context,
    n: usize,
    unknowns: usize,
    mut locus: Vec<Poly>,
    hypersurfaces: &[Poly],
) -> Result<bool> {
    let mut rng = cx.rng("vertical components", &locus);
    for parameter in unknowns..n {
        let mut draw = || rng.word() as i64;
        let slopes: Vec<i64> = (0..unknowns).map(|_| draw()).collect();
        locus.push(
            Poly::variable(n, parameter) + Poly::linear(n, &slopes) + Poly::constant(n, draw()),
        );
    }

    let hypersurfaces: Vec<Poly> = hypersurfaces
        .iter()
        .map(|poly| poly.pad(unknowns, 0))
        .collect();
    let mut count = 0;
    loop {
        let off = Ideal::new(n + count, with_inverses(n, &locus, &hypersurfaces[..count]));
        if off
            .dimension(&cx.uncertified(Evidence::Unproved(Step::Interpolation)))?
            .is_none()
        {
            return Ok(true);
        }
        if count == hypersurfaces.len() {
            return Ok(false);
        }
        count = hypersurfaces.len().min(1 + 2 * count);
    }
}
