//! Reading a formula, by recursive descent. Each rule of the grammar is one method:
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = ("+" | "-") signed | atom [ "^" signed ]
//! atom    = number | name | name "(" sum { "," sum } ")" | "(" sum ")"
//! ```
//!
//! So `-x^2` is `-(x^2)`, and `2^3^2` is `2^(3^2)`, as on paper.

use super::program::Program;
use super::tokens::{Tokens, is_in_number, is_letter};
use super::{Function, Mistake, Operator, Step};
use crate::error::{shortened, suggest};
use crate::limits;
use std::f64::consts::{E, PI};
use std::ops::Range;

const VALUES: [(&str, Step); 5] = [
    ("x", Step::Variable(0)),
    ("y", Step::Variable(1)),
    ("z", Step::Variable(2)),
    ("pi", Step::Constant(PI)),
    ("e", Step::Constant(E)),
];
const FUNCTIONS: [(&str, Function); 15] = [
    ("sqrt", Function::Sqrt),
    ("abs", Function::Abs),
    ("floor", Function::Floor),
    ("exp", Function::Exp),
    ("log", Function::Log),
    ("ln", Function::Log),
    ("sin", Function::Sin),
    ("cos", Function::Cos),
    ("tan", Function::Tan),
    ("asin", Function::Asin),
    ("acos", Function::Acos),
    ("atan", Function::Atan),
    ("sinh", Function::Sinh),
    ("cosh", Function::Cosh),
    ("tanh", Function::Tanh),
];
/// The functions of two arguments. The first two may have more.
const OF_SEVERAL: [&str; 5] = ["min", "max", "pow", "mod", "atan2"];

/// The index of the step that gives the value of a part of the formula.
type Parsed = Result<usize, Mistake>;

struct Parser<'a> {
    tokens: Tokens<'a>,
    program: Program,
    nesting: usize,
}

pub(super) fn steps(text: &str) -> Result<Vec<Step>, Mistake> {
    if let Some((beyond, _)) = text.char_indices().nth(limits::FORMULA_LENGTH) {
        let long = format!("the formula has more than {} characters", limits::FORMULA_LENGTH);
        return Err(Mistake::new(beyond..text.len(), long));
    }
    let mut parser = Parser { tokens: Tokens::new(text), program: Program::default(), nesting: 0 };
    let last = parser.sum()?;
    if !parser.tokens.token().is_empty() {
        return Err(parser.tokens.after_value("an operator"));
    }
    parser.program.steps.truncate(last + 1);
    Ok(parser.program.steps)
}

impl Parser<'_> {
    fn sum(&mut self) -> Parsed {
        let (start, mut sum) = (self.tokens.next.start, self.product()?);
        while let Some(operator) = self.operator([("+", Operator::Add), ("-", Operator::Subtract)])
        {
            let term = self.product()?;
            sum = self.program.add(Step::Binary(operator, sum, term));
            self.checked(sum, start)?;
        }
        Ok(sum)
    }

    fn product(&mut self) -> Parsed {
        let (start, mut product) = (self.tokens.next.start, self.signed()?);
        while let Some(operator) =
            self.operator([("*", Operator::Multiply), ("/", Operator::Divide)])
        {
            let factor = self.signed()?;
            product = self.program.add(Step::Binary(operator, product, factor));
            self.checked(product, start)?;
        }
        Ok(product)
    }

    /// Every recursion passes through this rule, so the nesting is counted here.
    fn signed(&mut self) -> Parsed {
        if self.nesting == limits::FORMULA_NESTING {
            let deep = format!("the formula is nested more than {} deep", limits::FORMULA_NESTING);
            return Err(Mistake::new(self.tokens.next.clone(), deep));
        }
        self.nesting += 1;
        let start = self.tokens.next.start;
        let value = if self.tokens.takes("-") {
            self.signed().map(|value| self.program.add(Step::Unary(Function::Negate, value)))?
        } else if self.tokens.takes("+") {
            self.signed()?
        } else {
            let base = self.atom()?;
            if self.tokens.takes("^") {
                self.signed().map(|exponent| self.program.power(base, exponent))?
            } else {
                base
            }
        };
        self.nesting -= 1;
        self.checked(value, start)
    }

    /// Refuses the part of the formula that was read last, from the byte `start` on, if it has no
    /// value.
    fn checked(&self, value: usize, start: usize) -> Parsed {
        let span = self.tokens.since(start);
        self.program.flaw.map_or(Ok(value), |flaw| {
            Err(Mistake::new(span, format!("this part of the formula {flaw}")))
        })
    }

    fn atom(&mut self) -> Parsed {
        let (token, span) = (self.tokens.token(), self.tokens.next.clone());
        if self.tokens.takes("(") {
            let value = self.sum()?;
            return self.tokens.close(span, "an operator or `)`").map(|()| value);
        }
        if token.starts_with(is_in_number) {
            let wrong = |_| Mistake::new(span, format!("`{}` is not a number", shortened(token)));
            self.tokens.advance();
            return Ok(self.program.add(Step::Constant(token.parse().map_err(wrong)?)));
        }
        if !token.starts_with(is_letter) {
            return Err(self.tokens.expected("a number, a name or `(`"));
        }
        self.tokens.advance();
        match VALUES.iter().find(|(name, _)| token.eq_ignore_ascii_case(name)) {
            Some(&(_, step)) => Ok(self.program.add(step)),
            None => self.call(&token.to_ascii_lowercase(), span),
        }
    }

    fn call(&mut self, name: &str, span: Range<usize>) -> Parsed {
        let function = FUNCTIONS.iter().find(|(known, _)| *known == name).map(|entry| entry.1);
        if function.is_none() && !OF_SEVERAL.contains(&name) {
            return Err(unknown(name, span, self.tokens.token() == "("));
        }
        let bracket = self.tokens.next.clone();
        if !self.tokens.takes("(") {
            return Err(self.tokens.expected(&format!("`(` after `{name}`")));
        }
        let mut arguments = vec![self.sum()?];
        while self.tokens.takes(",") {
            arguments.push(self.sum()?);
        }
        self.tokens.close(bracket, "an operator, `,` or `)`")?;
        Ok(match (function, name, &arguments[..]) {
            (Some(function), _, &[a]) => self.program.add(Step::Unary(function, a)),
            (None, "min" | "max", &[first, ref rest @ ..]) if !rest.is_empty() => {
                let operator = if name == "min" { Operator::Min } else { Operator::Max };
                rest.iter().fold(first, |a, &b| self.program.add(Step::Binary(operator, a, b)))
            }
            (None, "pow", &[a, b]) => self.program.power(a, b),
            (None, "mod", &[a, b]) => self.program.modulo(a, b),
            (None, "atan2", &[a, b]) => self.program.add(Step::Binary(Operator::Atan2, a, b)),
            _ => {
                let wanted = match name {
                    _ if function.is_some() => "1 argument",
                    "min" | "max" => "2 or more arguments",
                    _ => "2 arguments",
                };
                return Err(Mistake::new(
                    span,
                    format!("`{name}` takes {wanted}, not {}", arguments.len()),
                ));
            }
        })
    }

    fn operator(&mut self, choices: [(&str, Operator); 2]) -> Option<Operator> {
        choices.into_iter().find(|(sign, _)| self.tokens.takes(sign)).map(|(_, operator)| operator)
    }
}

fn unknown(name: &str, span: Range<usize>, is_called: bool) -> Mistake {
    let hint = match is_called {
        true => suggest(name, FUNCTIONS.iter().map(|entry| entry.0).chain(OF_SEVERAL)),
        false if name.chars().all(|letter| "xyz".contains(letter)) => {
            Some("write a product with `*`, as in x*y".to_owned())
        }
        false => Some("it knows x, y, z, pi and e".to_owned()),
    };
    let noun = if is_called { "function" } else { "name" };
    Mistake {
        hint,
        ..Mistake::new(span, format!("unknown {noun} `{}` in the formula", shortened(name)))
    }
}
