//! A cursor over the tokens of a formula: its numbers, names and signs.

use super::Mistake;
use crate::error::shortened;
use std::ops::Range;

pub(super) struct Tokens<'a> {
    text: &'a str,
    /// The bytes of the next token. At the end of the text it is empty.
    pub next: Range<usize>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut tokens = Self { text, next: 0..0 };
        tokens.advance();
        tokens
    }

    /// The bytes of all that has been read from `start` on.
    pub fn since(&self, start: usize) -> Range<usize> {
        start..self.text[..self.next.start].trim_end().len()
    }

    /// The next token. A sign that has several spellings is given in its usual one.
    pub fn token(&self) -> &'a str {
        match &self.text[self.next.clone()] {
            "**" => "^",
            "−" | "–" => "-",
            "·" | "×" => "*",
            "π" => "pi",
            token => token,
        }
    }

    pub fn advance(&mut self) {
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
    pub fn takes(&mut self, token: &str) -> bool {
        let is_next = self.token() == token;
        if is_next {
            self.advance();
        }
        is_next
    }

    /// Passes over the `)` that closes the bracket at `opened`.
    pub fn close(&mut self, opened: Range<usize>, wanted: &str) -> Result<(), Mistake> {
        match self.token() {
            "" => Err(Mistake::new(opened, "this `(` in the formula is never closed")),
            _ if self.takes(")") => Ok(()),
            _ => Err(self.after_value(wanted)),
        }
    }

    pub fn expected(&self, wanted: &str) -> Mistake {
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
    pub fn after_value(&self, wanted: &str) -> Mistake {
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

pub(super) fn is_letter(character: char) -> bool {
    character.is_ascii_alphabetic() || character == '_'
}

pub(super) fn is_in_number(character: char) -> bool {
    character.is_ascii_digit() || character == '.'
}
