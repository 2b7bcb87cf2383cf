//! What the calls of solvers tell: the system, the order of the variables and the characteristic.

use super::{Reader, variables_of};
use crate::formats::fault::{Parsed, fault};
use crate::formats::systems::tokens::{Kind, Token, extent, find_outside, inside, split_commas};
use crate::formats::systems::{Format, expression};
use crate::formats::{Expr, Node};

/// Commands whose first argument is a system.
const SOLVERS: &[&str] = &[
    "solve",
    "fsolve",
    "Solve",
    "NSolve",
    "SolveValues",
    "Reduce",
    "Resolve",
    "vpasolve",
    "nonlinsolve",
    "solve_poly_system",
    "FindInstance",
    "GroebnerBasis",
    "Basis",
    "gbasis",
    "Isolate",
    "RationalUnivariateRepresentation",
    "Triangularize",
];
/// They give names other values in the call that they enclose.
const SCOPES: &[&str] = &[
    "With",
    "Block",
    "Table",
    "Do",
    "For",
    "Manipulate",
    "seq",
    "for",
];
const DOMAINS: &[&str] = &["Integers", "Primes", "Booleans"];
const ORDERS: &[&str] = &["plex", "tdeg", "grlex"];
const CHARACTERISTICS: &[&str] = &["char", "characteristic", "modulus", "Modulus"];

impl Reader {
    /// Takes the system and the order of variables from a call such as `Solve[{...}, {x, y}]`.
    pub(super) fn solver_call(&mut self, tokens: &[Token]) {
        let is_sympy = self.scope.format == Format::Sympy;
        let is_solver = |own: &Token| own.is_any(SOLVERS) || (is_sympy && own.is("groebner"));
        let Some(solver) = tokens.iter().position(is_solver) else {
            return;
        };
        let mut around = tokens[..solver].iter().filter(|own| own.is_any(SCOPES));
        if let Some(word) = around.next().or(tokens
            .iter()
            .find(|own| own.is_any(DOMAINS) && self.scope.format == Format::Mathematica))
        {
            let message = format!(
                "`{}` changes what is solved, and `read` cannot follow it",
                word.text
            );
            self.loose_fault = fault::<()>(word.at.clone(), message).err();
            return;
        }
        let Some(open) = tokens[solver..]
            .iter()
            .position(|token| token.nesting() > 0)
        else {
            return;
        };
        let arguments = inside(&tokens[solver + open..]);
        // In Julia the options follow a semicolon.
        let end = find_outside(arguments, |own| own.is(";")).unwrap_or(arguments.len());
        let arguments = split_commas(&arguments[..end]);
        let at = tokens[solver].at.clone();
        let is_name = |part: &[Token]| matches!(part, [only] if only.kind == Kind::Name);
        // MATLAB takes the equations one by one, before the unknowns.
        let is_equation = |part: &&&[Token]| match part {
            [name] => self.scope.bindings.get(&*name.text).is_some_and(|own| {
                own.as_ref()
                    .is_ok_and(|own| matches!(own.node, Node::Defined(_)))
            }),
            _ => find_outside(part, |own| own.is("==")).is_some(),
        };
        let further = match self.scope.format {
            Format::Matlab => arguments[1..].iter().take_while(is_equation).count(),
            _ => 0,
        };
        let length: usize = arguments[..=further]
            .iter()
            .map(|part| part.len() + 1)
            .sum();
        let system = &tokens[solver + open + 1..][..length - 1];
        if system.len() > 1 && !system.iter().any(|token| token.is_any(SOLVERS)) {
            match expression::parse(&mut self.scope, system, at.clone()) {
                Ok(parsed) => {
                    let node = Node::List(self.scope.define(parsed).into_items());
                    self.loose.push(Expr {
                        node,
                        at: extent(system),
                    });
                }
                Err(failure) => drop(self.loose_fault.get_or_insert(failure)),
            }
        }
        let variables = match arguments.get(further + 1) {
            Some([order, rest @ ..]) if order.is_any(ORDERS) => rest,
            Some(list) if !is_name(list) => list,
            _ => return,
        };
        let parsed = expression::parse(&mut self.scope, variables, at).ok();
        self.order = parsed.as_ref().and_then(variables_of).or(self.order.take());
    }

    /// Maple and Mathematica have no rings: the characteristic is a variable, or an option of the
    /// statements that use the system. The option of any other statement is its own affair.
    pub(super) fn characteristic(
        &mut self,
        statements: &[&[Token]],
        wanted: Option<&str>,
    ) -> Parsed<()> {
        if !matches!(
            self.scope.format,
            Format::Maple | Format::Mathematica | Format::Sympy
        ) {
            return Ok(());
        }
        let spelled = |tokens: &[Token]| tokens.iter().map(|own| &*own.text).collect::<String>();
        let mut first_use: Option<String> = None;
        for &tokens in statements {
            let has = |words: &[&str]| tokens.iter().any(|token| token.is_any(words));
            let solves =
                (has(SOLVERS) || has(&["groebner"])) && wanted.is_none_or(|name| has(&[name]));
            let option = tokens.windows(2).position(|pair| {
                pair[0].is_any(CHARACTERISTICS) && pair[1].is_any(&["=", ":=", "->"])
            });
            let value = option.map(|index| {
                let rest = &tokens[index + 2..];
                let ends = |own: &Token| own.is_any(&[",", ">"]) || own.nesting() < 0;
                &rest[..find_outside(rest, ends).unwrap_or(rest.len())]
            });
            // Maple's `Basis(F, order) mod p`.
            let modulus = find_outside(tokens, |own| own.is("mod")).filter(|_| solves);
            let value = value.or(modulus.map(|index| &tokens[index + 1..]));
            if solves {
                let own = value.map_or("0".into(), spelled);
                if *first_use.get_or_insert(own.clone()) != own {
                    return fault(extent(tokens), "the file solves in several characteristics");
                }
            }
            let is_ideal = self.scope.format == Format::Maple && has(&["<", "PolynomialIdeal"]);
            if let Some(value) = value.filter(|_| solves || is_ideal || option == Some(0)) {
                let value = expression::parse(&mut self.scope, value, extent(tokens))?;
                self.scope.listing.characteristic = Some(value);
            }
        }
        Ok(())
    }
}
