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

use super::{Function, Number, Operator, Step};
use crate::error::{shortened, suggest};
use crate::limits;
use std::f64::consts::{E, PI};
use std::ops::Range;

/// What is wrong with a formula, and at which of its bytes.
#[derive(Debug)]
pub(crate) struct Mistake {
    pub span: Range<usize>,
    pub message: String,
    pub hint: Option<String>,
}

impl Mistake {
    fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), hint: None }
    }

    fn hint(self, hint: &str) -> Self {
        Self { hint: Some(hint.to_owned()), ..self }
    }
}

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
    text: &'a str,
    /// The bytes of the next token: a number, a name or one sign. At the end of the text it is empty.
    next: Range<usize>,
    nesting: usize,
    steps: Vec<Step>,
    /// What is wrong with the step that was added last, if it has a value nowhere.
    flaw: Option<&'static str>,
}

pub(super) fn steps(text: &str) -> Result<Vec<Step>, Mistake> {
    if let Some((beyond, _)) = text.char_indices().nth(limits::FORMULA_LENGTH) {
        let long = format!("the formula has more than {} characters", limits::FORMULA_LENGTH);
        return Err(Mistake::new(beyond..text.len(), long));
    }
    let mut parser = Parser { text, next: 0..0, nesting: 0, steps: Vec::new(), flaw: None };
    parser.advance();
    let last = parser.sum()?;
    if !parser.token().is_empty() {
        return Err(parser.after_value("an operator"));
    }
    parser.steps.truncate(last + 1);
    Ok(parser.steps)
}

impl<'a> Parser<'a> {
    fn sum(&mut self) -> Parsed {
        let (start, mut sum) = (self.next.start, self.product()?);
        while let Some(operator) = self.operator([("+", Operator::Add), ("-", Operator::Subtract)])
        {
            let term = self.product()?;
            sum = self.add(Step::Binary(operator, sum, term));
            self.checked(sum, start)?;
        }
        Ok(sum)
    }

    fn product(&mut self) -> Parsed {
        let (start, mut product) = (self.next.start, self.signed()?);
        while let Some(operator) =
            self.operator([("*", Operator::Multiply), ("/", Operator::Divide)])
        {
            let factor = self.signed()?;
            product = self.add(Step::Binary(operator, product, factor));
            self.checked(product, start)?;
        }
        Ok(product)
    }

    /// Every recursion passes through this rule, so the nesting is counted here.
    fn signed(&mut self) -> Parsed {
        if self.nesting == limits::FORMULA_NESTING {
            let deep = format!("the formula is nested more than {} deep", limits::FORMULA_NESTING);
            return Err(Mistake::new(self.next.clone(), deep));
        }
        self.nesting += 1;
        let start = self.next.start;
        let value = if self.takes("-") {
            self.signed().map(|value| self.add(Step::Unary(Function::Negate, value)))?
        } else if self.takes("+") {
            self.signed()?
        } else {
            let base = self.atom()?;
            if self.takes("^") {
                self.signed().map(|exponent| self.power(base, exponent))?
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
        let span = start..self.text[..self.next.start].trim_end().len();
        self.flaw.map_or(Ok(value), |flaw| {
            Err(Mistake::new(span, format!("this part of the formula {flaw}")))
        })
    }

    fn atom(&mut self) -> Parsed {
        let (token, span) = (self.token(), self.next.clone());
        if self.takes("(") {
            let value = self.sum()?;
            return self.close(span, "an operator or `)`").map(|()| value);
        }
        if token.starts_with(is_in_number) {
            let wrong = |_| Mistake::new(span, format!("`{}` is not a number", shortened(token)));
            self.advance();
            return Ok(self.add(Step::Constant(token.parse().map_err(wrong)?)));
        }
        if !token.starts_with(is_letter) {
            return Err(self.expected("a number, a name or `(`"));
        }
        self.advance();
        match VALUES.iter().find(|(name, _)| token.eq_ignore_ascii_case(name)) {
            Some(&(_, step)) => Ok(self.add(step)),
            None => self.call(&token.to_ascii_lowercase(), span),
        }
    }

    fn call(&mut self, name: &str, span: Range<usize>) -> Parsed {
        let function = FUNCTIONS.iter().find(|(known, _)| *known == name).map(|entry| entry.1);
        if function.is_none() && !OF_SEVERAL.contains(&name) {
            return Err(unknown(name, span, self.token() == "("));
        }
        let bracket = self.next.clone();
        if !self.takes("(") {
            return Err(self.expected(&format!("`(` after `{name}`")));
        }
        let mut arguments = vec![self.sum()?];
        while self.takes(",") {
            arguments.push(self.sum()?);
        }
        self.close(bracket, "an operator, `,` or `)`")?;
        Ok(match (function, name, &arguments[..]) {
            (Some(function), _, &[a]) => self.add(Step::Unary(function, a)),
            (None, "min" | "max", &[first, ref rest @ ..]) if !rest.is_empty() => {
                let operator = if name == "min" { Operator::Min } else { Operator::Max };
                rest.iter().fold(first, |a, &b| self.add(Step::Binary(operator, a, b)))
            }
            (None, "pow", &[a, b]) => self.power(a, b),
            (None, "mod", &[a, b]) => self.modulo(a, b),
            (None, "atan2", &[a, b]) => self.add(Step::Binary(Operator::Atan2, a, b)),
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

    /// With an exponent that varies, `a^b` is `exp(b·log a)`.
    fn power(&mut self, a: usize, b: usize) -> usize {
        match self.steps[b] {
            Step::Constant(0.0) => self.add(Step::Constant(1.0)),
            Step::Constant(exponent) => self.add(Step::Unary(Function::Power(exponent), a)),
            _ => {
                if matches!(self.steps[a], Step::Constant(base) if base <= 0.0) {
                    self.flaw = Some("needs a base above 0, since its exponent varies");
                }
                let logarithm = self.add(Step::Unary(Function::Log, a));
                let product = self.add(Step::Binary(Operator::Multiply, b, logarithm));
                self.add(Step::Unary(Function::Exp, product))
            }
        }
    }

    /// `mod(a, b)` is `a − b·floor(a/b)`.
    fn modulo(&mut self, a: usize, b: usize) -> usize {
        let quotient = self.add(Step::Binary(Operator::Divide, a, b));
        let whole = self.add(Step::Unary(Function::Floor, quotient));
        let multiple = self.add(Step::Binary(Operator::Multiply, b, whole));
        self.add(Step::Binary(Operator::Subtract, a, multiple))
    }

    /// Adds a step, unless there is such a step already, and returns its index. Constants are
    /// worked out at once. A product `a·a` becomes a square, which an interval knows not to be
    /// negative.
    fn add(&mut self, step: Step) -> usize {
        let constant = |index: usize| {
            if let Step::Constant(value) = self.steps[index] { Some(value) } else { None }
        };
        let value = match step {
            Step::Unary(function, a) => constant(a).map(|a| a.apply(function)),
            Step::Binary(operator, a, b) => {
                constant(a).zip(constant(b)).map(|(a, b)| operator.apply(a, b))
            }
            _ => None,
        };
        let flaw = match step {
            Step::Binary(Operator::Divide, _, b) if constant(b) == Some(0.0) => {
                Some("divides by 0")
            }
            Step::Constant(value) if !value.is_finite() => Some("is not a finite number"),
            _ => value.filter(|value| !value.is_finite()).map(|_| "is not a finite number"),
        };
        self.flaw = self.flaw.or(flaw);
        let step = match (value, step) {
            (Some(value), _) => Step::Constant(value),
            (_, Step::Binary(Operator::Multiply, a, b)) if a == b => {
                Step::Unary(Function::Power(2.0), a)
            }
            _ => step,
        };
        self.steps.iter().position(|known| *known == step).unwrap_or_else(|| {
            self.steps.push(step);
            self.steps.len() - 1
        })
    }

    /// The next token. A sign that has several spellings is given in its usual one.
    fn token(&self) -> &'a str {
        match &self.text[self.next.clone()] {
            "**" => "^",
            "−" => "-",
            "·" | "×" => "*",
            "π" => "pi",
            token => token,
        }
    }

    fn advance(&mut self) {
        let rest = self.text[self.next.end..].trim_start();
        let run = |from: usize, is_in: fn(char) -> bool| {
            rest.len() - rest[from..].trim_start_matches(is_in).len()
        };
        let length = match rest.chars().next() {
            Some(first) if is_in_number(first) => match rest.as_bytes()[run(0, is_in_number)..] {
                [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
                    run(run(0, is_in_number) + 2, is_in_number)
                }
                _ => run(0, is_in_number),
            },
            Some(first) if is_letter(first) => {
                run(0, |next| is_letter(next) || next.is_ascii_digit())
            }
            _ if rest.starts_with("**") => 2,
            first => first.map_or(0, char::len_utf8),
        };
        let start = self.text.len() - rest.len();
        self.next = start..start + length;
    }

    /// Passes over the next token if it is this one.
    fn takes(&mut self, token: &str) -> bool {
        let is_next = self.token() == token;
        if is_next {
            self.advance();
        }
        is_next
    }

    fn operator(&mut self, choices: [(&str, Operator); 2]) -> Option<Operator> {
        choices.into_iter().find(|(sign, _)| self.takes(sign)).map(|(_, operator)| operator)
    }

    /// Passes over the `)` that closes the bracket at `opened`.
    fn close(&mut self, opened: Range<usize>, wanted: &str) -> Result<(), Mistake> {
        match self.token() {
            "" => Err(Mistake::new(opened, "this `(` in the formula is never closed")),
            _ if self.takes(")") => Ok(()),
            _ => Err(self.after_value(wanted)),
        }
    }

    fn expected(&self, wanted: &str) -> Mistake {
        let found = match self.token() {
            "" => "its end".to_owned(),
            token => format!("`{}`", shortened(token)),
        };
        Mistake::new(
            self.next.clone(),
            format!("expected {wanted} in the formula, but found {found}"),
        )
    }

    /// The mistake of a token that cannot follow a value.
    fn after_value(&self, wanted: &str) -> Mistake {
        let mistake = self.expected(wanted);
        match self.token() {
            ")" => mistake.hint("it closes no `(`"),
            "=" | "<" | ">" => {
                mistake.hint("the solid is where the formula is below 0: for a = b, write a - (b)")
            }
            "²" | "³" => mistake.hint("write a power as x^2"),
            "%" => mistake.hint("write a remainder as mod(a, b)"),
            token
                if token
                    .starts_with(|next| is_letter(next) || is_in_number(next) || next == '(') =>
            {
                mistake.hint("write a product with `*`, as in 2*x")
            }
            _ => mistake,
        }
    }
}

fn is_letter(character: char) -> bool {
    character.is_ascii_alphabetic() || character == '_'
}

fn is_in_number(character: char) -> bool {
    character.is_ascii_digit() || character == '.'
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
