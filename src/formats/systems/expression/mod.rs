//! Polynomials, relations and lists of them, as each format writes them.

mod calls;
mod logic;
mod names;

pub use logic::conjoined;
pub use names::COLLECTORS;

use super::scope::Scope;
use super::tokens::{Kind, Token, touch};
use super::{Expr, Format, Node};
use crate::formats::fault::{Parsed, descend, fault, quoted, syntax_error};
use crate::poly::Relation;
use std::ops::Range;

const IDEAL_OPTIONS: &[&str] = &["characteristic", "variables", "parameters"];

/// All the tokens as one expression; several that are separated by commas make a list.
pub fn parse(scope: &mut Scope, tokens: &[Token], place: Range<usize>) -> Parsed<Expr> {
    let mut parser = Parser {
        scope,
        tokens,
        last: place,
        depth: 0,
        in_angles: false,
        in_trigonometry: false,
    };
    if tokens.is_empty() {
        return parser.unexpected();
    }
    let expr = parser.sequence(None, false)?;
    match parser.tokens.is_empty() {
        true => Ok(expr),
        false => parser.unexpected(),
    }
}

struct Parser<'p, 'a> {
    scope: &'p mut Scope,
    tokens: &'p [Token<'a>],
    /// Where the token before these stands.
    last: Range<usize>,
    depth: usize,
    /// Between `<` and `>`, which then are no relations.
    in_angles: bool,
    in_trigonometry: bool,
}

impl<'p, 'a> Parser<'p, 'a> {
    fn take_if(&mut self, test: impl Fn(&Token) -> bool) -> Option<&'p Token<'a>> {
        let (first, rest) = self.tokens.split_first().filter(|(first, _)| test(first))?;
        (self.tokens, self.last) = (rest, first.at.clone());
        Some(first)
    }

    fn take(&mut self, texts: &[&str]) -> Option<&'p Token<'a>> {
        self.take_if(|token| token.is_any(texts))
    }

    fn sees(&self, text: &str) -> bool {
        self.tokens.first().is_some_and(|token| token.is(text))
    }

    fn unexpected<T>(&self) -> Parsed<T> {
        let Some(token) = self.tokens.first() else {
            return syntax_error(self.last.clone(), "something is missing after this");
        };
        let hint = match (token.kind, token.indent) {
            (Kind::Name | Kind::Number, Some(_)) => "; is a separator missing before this line?",
            _ => "",
        };
        let message = format!("unexpected {}{hint}", quoted(&token.text));
        syntax_error(token.at.clone(), &message)
    }

    fn start(&self) -> usize {
        self.tokens
            .first()
            .map_or(self.last.end, |token| token.at.start)
    }

    fn since(&self, start: usize, node: Node) -> Expr {
        Expr::spanning(start, self.last.end, node)
    }

    /// Items up to the closing bracket, with the lists among them opened.
    fn sequence(&mut self, close: Option<&str>, is_list: bool) -> Parsed<Expr> {
        let (start, mut is_list, mut items) = (self.start(), is_list, Vec::new());
        let outer = std::mem::replace(&mut self.in_angles, close == Some(">"));
        // Magma names the ring first: [P | f, g].
        if self.scope.format == Format::Magma && self.tokens.get(1).is_some_and(|t| t.is("|")) {
            self.tokens = &self.tokens[2..];
        }
        while !self.tokens.is_empty() && !close.is_some_and(|close| self.sees(close)) {
            if !self.skip_ideal_option()? {
                items.push(self.formula()?);
            }
            if self.take(&[",", "cat", "union"]).is_none()
                && !(self.scope.format == Format::Julia && self.take(&[";"]).is_some())
            {
                break;
            }
            is_list = true;
        }
        self.in_angles = outer;
        if close.is_some_and(|close| self.take(&[close]).is_none()) {
            return self.unexpected();
        }
        if !is_list && items.len() == 1 {
            return Ok(items.remove(0));
        }
        let items = items.into_iter().flat_map(Expr::into_items).collect();
        Ok(self.since(start, Node::List(items)))
    }

    /// Maple's ideals and Julia's systems have their options among the generators.
    fn skip_ideal_option(&mut self) -> Parsed<bool> {
        let is_option =
            matches!(self.tokens, [name, sign, ..] if name.is_any(IDEAL_OPTIONS) && sign.is("="));
        let is_option = is_option && matches!(self.scope.format, Format::Maple | Format::Julia);
        if is_option {
            self.tokens = &self.tokens[2..];
            self.sum()?;
        }
        Ok(is_option)
    }

    fn comparison(&mut self) -> Option<Relation> {
        let relation = match &*self.tokens.first()?.text {
            "=" | "==" => Relation::EQ,
            "!=" => Relation::NE,
            "<=" => Relation::LE,
            ">=" => Relation::GE,
            "<" if !self.in_angles => Relation::LT,
            ">" if !self.in_angles => Relation::GT,
            _ => return None,
        };
        self.take_if(|token| token.kind == Kind::Symbol)?;
        Some(relation)
    }

    /// A chain such as `0 < x < 1` gives a list.
    fn relation(&mut self) -> Parsed<Expr> {
        let (start, mut links) = (self.start(), Vec::new());
        let mut left = self.sum()?;
        while let Some(relation) = self.comparison() {
            if relation == Relation::NE
                && !links.is_empty()
                && self.scope.format == Format::Mathematica
            {
                return fault(
                    self.last.clone(),
                    "write a chain with `!=` as its pairs, joined by `&&`",
                );
            }
            let right = self.sum()?.operand()?;
            let right = self.scope.define(right);
            // In Mathematica, `{f, g} == 0` is two equations.
            let lefts = match std::mem::replace(&mut left, right.clone()) {
                list if self.scope.format == Format::Mathematica => list.into_items(),
                left => vec![left],
            };
            for left in lefts {
                let sides = Box::new([left.operand()?, right.clone()]);
                links.push(self.since(start, Node::Relation(relation, sides)));
            }
        }
        Ok(match links.len() {
            0 => left,
            1 => links.remove(0),
            _ => self.since(start, Node::List(links)),
        })
    }

    fn sum(&mut self) -> Parsed<Expr> {
        let start = self.start();
        let mut are_ideals = self.sees_ideal();
        let mut terms = vec![(false, self.product()?)];
        while let Some(sign) = self.take(&["+", "-"]) {
            are_ideals &= self.sees_ideal();
            terms.push((sign.is("-"), self.product()?));
        }
        if terms.len() == 1 {
            return Ok(terms.remove(0).1);
        }
        // The sum of two ideals, or of two of Python's lists, has the items of both.
        let lists = terms.iter().filter(|(_, term)| term.is_list()).count();
        let joins = match self.scope.format {
            Format::Singular => lists > 0,
            Format::Macaulay2 => are_ideals,
            Format::Sage | Format::Sympy | Format::Magma => lists == terms.len(),
            _ => false,
        };
        if joins && terms.iter().all(|(minus, _)| !minus) {
            let items = terms.into_iter().flat_map(|(_, list)| list.into_items());
            return Ok(self.since(start, Node::List(items.collect())));
        }
        Ok(self.since(start, Node::Sum(operands(terms)?)))
    }

    fn sees_ideal(&self) -> bool {
        let is_ideal = |own: &Token| own.is("ideal") || self.scope.ideals.contains(&*own.text);
        self.scope.format == Format::Macaulay2 && self.tokens.first().is_some_and(is_ideal)
    }

    fn product(&mut self) -> Parsed<Expr> {
        let (start, all) = (self.start(), self.tokens);
        self.skip_ring_factor();
        let mut factors = vec![(false, self.signed()?)];
        loop {
            self.skip_ring_factor();
            self.skip_unit_of_zero(&factors);
            let slash = all.len() - self.tokens.len();
            let divides = match self.take(&["*", "/"]) {
                Some(operator) => operator.is("/"),
                None if self.take_fraction_bar() => match factors[factors.len() - 1].0 {
                    true => return fault(self.last.clone(), "put brackets around this fraction"),
                    false => true,
                },
                None if self.factor_follows() => false,
                None => break,
            };
            let factor = self.signed()?;
            if divides && self.scope.format == Format::Singular {
                self.check_division(&all[..all.len() - self.tokens.len()], slash, &factor)?;
            }
            factors.push((divides, factor));
        }
        match factors.len() {
            1 => Ok(factors.remove(0).1),
            _ => Ok(self.since(start, Node::Product(operands(factors)?))),
        }
    }

    /// Julia's `//`. In a plain file it counts only without blanks, since it also starts comments.
    fn take_fraction_bar(&mut self) -> bool {
        let is_bar = match (self.tokens, self.scope.format) {
            (_, Format::Julia) => true,
            ([bar, next, ..], Format::Plain) => bar.at.start == self.last.end && touch(bar, next),
            _ => false,
        };
        is_bar && self.take(&["//"]).is_some()
    }

    /// Singular drops the remainder of a division by a polynomial, and of one between integers
    /// that are not written as one word, such as `1/2`.
    fn check_division(&self, product: &[Token], slash: usize, divisor: &Expr) -> Parsed<()> {
        let is_fraction = |word: &[Token]| {
            matches!(word, [top, bar, bottom] if bar.is("/") && touch(top, bar) && touch(bar, bottom)
                && top.kind == Kind::Number && bottom.kind == Kind::Number)
        };
        let is_integral = |token: &Token| match token.kind {
            Kind::Name => self.scope.integers.contains(&*token.text),
            _ => !token.text.contains('.'),
        };
        let of_integers = product.iter().all(is_integral) && !product.windows(3).any(is_fraction);
        let unknowns = self.scope.listing.variables.as_deref().unwrap_or_default();
        let names = self.scope.variables_in(std::slice::from_ref(divisor));
        let by_polynomial = names
            .iter()
            .any(|(name, _)| unknowns.iter().any(|own| own == name));
        if of_integers || by_polynomial {
            let message = "in Singular this `/` drops the remainder; write the quotient itself";
            return fault(product[slash].at.clone(), message);
        }
        Ok(())
    }

    /// Sage writes an ideal as `R * [f, g]` or `(f, g) * R`.
    fn skip_ring_factor(&mut self) {
        let is_ring = |token: &Token| {
            self.scope.rings.contains_key(&*token.text) && !self.scope.is_known(&token.text)
        };
        let is_factor = match self.tokens {
            [ring, times, ..] if times.is("*") => is_ring(ring),
            [times, ring] => times.is("*") && is_ring(ring),
            _ => false,
        };
        if is_factor && self.scope.format == Format::Sage {
            self.tokens = &self.tokens[2..];
        }
    }

    /// PHCpack writes real coefficients as complex ones: `(1.5 + 0.0*i)`.
    fn skip_unit_of_zero(&mut self, factors: &[(bool, Expr)]) {
        if let [(_, only)] = factors
            && let Node::Number(digits) = &only.node
            && digits.starts_with(['0', '.'])
            && digits
                .chars()
                .take_while(|c| !c.is_alphabetic())
                .all(|c| c == '0' || c == '.')
            && let [times, unit, ..] = self.tokens
            && times.is("*")
            && unit.is_any(self.scope.format.constants())
        {
            self.take(&["*"]);
            self.take_if(|_| true);
        }
    }

    /// Across a line end, or before a number, a missing `*` is more likely a missing separator.
    fn factor_follows(&self) -> bool {
        self.tokens.first().is_some_and(|next| {
            let keywords = self.scope.format.dialect().keywords;
            let opens = next.is("(") || (next.kind == Kind::Name && !next.is_any(keywords));
            match self.scope.format {
                Format::Mathematica | Format::Qepcad => opens || next.kind == Kind::Number,
                Format::Sympy | Format::Matlab | Format::Bertini => false,
                _ => opens && next.indent.is_none(),
            }
        })
    }

    fn signed(&mut self) -> Parsed<Expr> {
        self.depth += 1;
        let outcome = descend(self.depth, self.last.clone(), || {
            let start = self.start();
            match self.take(&["+", "-"]) {
                Some(sign) => {
                    let term = (sign.is("-"), self.signed()?.operand()?);
                    Ok(self.since(start, Node::Sum(vec![term])))
                }
                None => self.power(),
            }
        });
        self.depth -= 1;
        outcome
    }

    fn power(&mut self) -> Parsed<Expr> {
        let (start, is_word) = (self.start(), !self.sees("("));
        let mut base = self.atom()?;
        let is_monomial = is_word && matches!(base.node, Node::Product(_));
        let mut height = self.depth;
        while let Some(exponent) = self.exponent()? {
            if self.scope.format == Format::Singular && is_monomial {
                let message = "as in Singular, the power applies to this whole monomial";
                self.scope.remark(base.at.clone(), message);
            }
            height += 1;
            let parts = descend(height, self.last.clone(), || {
                Ok([base.operand()?, exponent])
            })?;
            base = self.since(start, Node::Power(Box::new(parts)));
            if !self.scope.format.dialect().power_groups_left {
                break;
            }
        }
        Ok(base)
    }

    fn exponent(&mut self) -> Parsed<Option<Expr>> {
        if let Some(digits) = self.take_if(|token| token.kind == Kind::Superscript) {
            let node = Node::Number(digits.text.to_string());
            return Ok(Some(self.since(digits.at.start, node)));
        }
        if self.take(&["^"]).is_none() {
            return Ok(None);
        }
        if !self.scope.format.dialect().power_groups_left {
            return self.signed()?.operand().map(Some);
        }
        let start = self.start();
        let is_negative = self.take(&["+", "-"]).is_some_and(|sign| sign.is("-"));
        let term = (is_negative, self.atom()?.operand()?);
        Ok(Some(match is_negative {
            true => self.since(start, Node::Sum(vec![term])),
            false => term.1,
        }))
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let (start, keywords) = (self.start(), self.scope.format.dialect().keywords);
        let node = if let Some(number) = self.take_if(|token| token.kind == Kind::Number) {
            self.numeral(number)?
        } else if let Some(name) = self.take_if(|t| t.kind == Kind::Name && !t.is_any(keywords)) {
            self.named(name)?
        } else {
            self.bracketed(false)?.node
        };
        Ok(self.since(start, node))
    }

    /// In Julia a number binds tightly to what it touches: `1/2x` is `1/(2*x)`.
    fn numeral(&mut self, number: &Token) -> Parsed<Node> {
        let node = Node::Number(number.text.to_string());
        let is_coefficient = self.scope.format == Format::Julia
            && self.factor_follows()
            && touch(number, &self.tokens[0]);
        if !is_coefficient {
            return Ok(node);
        }
        let coefficient = self.since(number.at.start, node);
        let factor = self.signed()?.operand()?;
        Ok(Node::Product(vec![(false, coefficient), (false, factor)]))
    }

    fn bracketed(&mut self, is_list: bool) -> Parsed<Expr> {
        for (open, close) in [("(", ")"), ("[", "]"), ("{", "}"), ("<", ">")] {
            if self.take(&[open]).is_some() {
                return self.sequence(Some(close), is_list || open != "(");
            }
        }
        self.unexpected()
    }
}

fn operands(parts: Vec<(bool, Expr)>) -> Parsed<Vec<(bool, Expr)>> {
    let checked = parts
        .into_iter()
        .map(|(flag, part)| Ok((flag, part.operand()?)));
    checked.collect()
}
