//! The grammar of a scene's text: JSON, with comments and trailing commas allowed.
//!
//! The crate `jsonc_parser` finds the tokens. Its own syntax tree would take 30 times the memory of
//! the text, so the tokens are put together here.

use super::{Branch, Node};
use crate::error::{Diagnostic, shortened};
use crate::limits;
use jsonc_parser::{Scanner, ScannerOptions, tokens::Token};
use serde_json::{Map, Number, Value};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

const DECIMAL_COMMA: &str = "a decimal comma ends the number: write 0.5, not 0,5";

const OPTIONS: ScannerOptions = ScannerOptions {
    allow_single_quoted_strings: false,
    allow_hexadecimal_numbers: false,
    allow_unary_plus_numbers: true,
    allow_bare_decimal_point_numbers: true,
    allow_non_finite_numbers: false,
    allow_extended_string_escapes: false,
};

/// A key of an object, and its byte range.
type Key<'a> = (Cow<'a, str>, Range<usize>);

/// Checks the syntax of the one value in `text[span]`, and returns its outline. That value becomes
/// a branch if it is a list or an object, and so does each within it that has `long` bytes or more.
pub(super) fn outline(text: &str, span: Range<usize>, long: usize) -> Result<Node, Diagnostic> {
    let mut outliner = Outliner { long, nodes: Vec::new(), keys: Vec::new() };
    let mut tokens = Tokens::new(text, span);
    let first = tokens.next()?.ok_or_else(|| {
        Diagnostic::error("the file is empty").hint(r#"the least scene is {"objects": []}"#)
    })?;
    let node = outliner.node(&mut tokens, first, 0)?;
    match tokens.next()? {
        Some(_) => Err(tokens.invalid("there is more after the last bracket", tokens.span())),
        None => Ok(node),
    }
}

/// The value in `text[span]`, which [`outline`] has checked.
pub(super) fn value(text: &str, span: Range<usize>) -> Value {
    let mut tokens = Tokens::new(text, span);
    let value = tokens.next().ok().flatten().and_then(|first| tokens.value(first).ok());
    value.expect("the syntax has been checked")
}

fn number(digits: &str) -> Option<Number> {
    digits.parse::<u64>().ok().map(Number::from).or_else(|| Number::from_f64(digits.parse().ok()?))
}

struct Tokens<'a> {
    text: &'a str,
    scanner: Scanner<'a>,
    /// Where in the text the scanner's own byte offsets count from.
    start: usize,
}

impl<'a> Tokens<'a> {
    fn new(text: &'a str, span: Range<usize>) -> Self {
        Self { text, start: span.start, scanner: Scanner::new(&text[span], &OPTIONS) }
    }

    /// The byte range of the token last read.
    fn span(&self) -> Range<usize> {
        self.start + self.scanner.token_start()..self.start + self.scanner.token_end()
    }

    /// The next token that is not a comment.
    #[inline(always)]
    fn next(&mut self) -> Result<Option<Token<'a>>, Diagnostic> {
        loop {
            match self.scanner.scan() {
                Ok(Some(Token::CommentLine(_) | Token::CommentBlock(_))) => {}
                Ok(token) => return Ok(token),
                Err(error) => {
                    let span = self.start + error.range().start..self.start + error.range().end;
                    return Err(self.invalid(&error.kind().to_string().to_lowercase(), span));
                }
            }
        }
    }

    /// Reads on from an opening bracket to its closing one. `entry` receives each entry's key, if
    /// this is an object, and the first token of its value, and reads the rest of that value.
    fn entries(
        &mut self,
        opening: &Token,
        mut entry: impl FnMut(&mut Self, Option<Key<'a>>, Token<'a>) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let (is_object, opened_at) = (*opening == Token::OpenBrace, self.span());
        let closing = if is_object { Token::CloseBrace } else { Token::CloseBracket };
        let next = |this: &mut Self| {
            this.next()?
                .ok_or_else(|| this.invalid("this bracket is never closed", opened_at.clone()))
        };
        loop {
            let (key, first) = match next(self)? {
                token if token == closing => return Ok(()),
                Token::String(name) if is_object => {
                    let key = (name, self.span());
                    if next(self)? != Token::Colon {
                        return Err(self.invalid("expected a colon after the key", self.span()));
                    }
                    (Some(key), next(self)?)
                }
                _ if is_object => {
                    return Err(self.invalid("expected a key in double quotes", self.span()));
                }
                token => (None, token),
            };
            entry(self, key, first)?;
            let end = self.span().end;
            match next(self)? {
                Token::Comma => {}
                token if token == closing => return Ok(()),
                Token::CloseBrace | Token::CloseBracket => {
                    return Err(
                        self.invalid(&format!("expected `{}`", closing.as_str()), self.span())
                    );
                }
                _ => return Err(self.invalid("expected a comma", end..end)),
            }
        }
    }

    fn value(&mut self, first: Token<'a>) -> Result<Value, Diagnostic> {
        let (mut items, mut record) = (Vec::new(), None::<Map<_, _>>);
        match first {
            Token::Boolean(flag) => return Ok(flag.into()),
            Token::String(string) => return Ok(string.into()),
            Token::Number(digits) => return Ok(number(digits).into()),
            Token::OpenBrace => record = Some(Map::with_capacity(7)),
            Token::OpenBracket => {}
            _ => return Ok(Value::Null),
        }
        self.entries(&first, |tokens, key, first| {
            let value = tokens.value(first)?;
            match record.as_mut().zip(key) {
                Some((record, (name, _))) => drop(record.insert(name.into_owned(), value)),
                None => items.push(value),
            }
            Ok(())
        })?;
        Ok(record.map_or(Value::Array(items), Value::Object))
    }

    #[cold]
    fn error(&self, message: String, span: Range<usize>) -> Diagnostic {
        Diagnostic::error(message).at(self.text.as_bytes(), span)
    }

    #[cold]
    fn invalid(&self, cause: &str, span: Range<usize>) -> Diagnostic {
        let hint = syntax_hint(self.text.as_bytes(), span.clone()).map(str::to_owned);
        self.error(format!("this is not valid JSON: {cause}"), span).with_hint(hint)
    }
}

fn syntax_hint(text: &[u8], Range { start, end }: Range<usize>) -> Option<&'static str> {
    let (before, from) = text.split_at(start.min(text.len()));
    let marked = &from[..(end - start + 2).min(from.len())];
    match (before, from) {
        ([.., b'0'..=b'9', b','], [b'0'..=b'9', ..]) => Some(DECIMAL_COMMA),
        (_, [b'\'', ..] | [0xe2, 0x80, 0x98..=0x9e, ..]) => {
            Some("strings take straight double quotes")
        }
        _ if marked.contains(&b'\\') => Some(r"in a file name write / or \\, not \"),
        _ => None,
    }
}

/// Whether a list or object is long is known only at its end. Until then its entries and keys wait
/// on two stacks, so that a short one allocates nothing.
struct Outliner<'a> {
    long: usize,
    nodes: Vec<Node>,
    keys: Vec<Key<'a>>,
}

impl<'a> Outliner<'a> {
    fn node(
        &mut self,
        tokens: &mut Tokens<'a>,
        first: Token<'a>,
        depth: usize,
    ) -> Result<Node, Diagnostic> {
        let span = tokens.span();
        if depth > limits::JSON_NESTING {
            let deep = format!("brackets are nested more than {} deep", limits::JSON_NESTING);
            return Err(tokens.error(deep, span));
        }
        // Only an exponent, or hundreds of digits, can take a number beyond an `f64`.
        let may_overflow = |digits: &str| digits.len() > 300 || digits.contains(['e', 'E']);
        match first {
            Token::OpenBrace | Token::OpenBracket => self.list_or_object(tokens, first, depth),
            Token::Number(digits) if may_overflow(digits) && number(digits).is_none() => {
                Err(tokens.error(format!("the number {} is too large", shortened(digits)), span))
            }
            Token::Number(_) | Token::String(_) | Token::Boolean(_) | Token::Null => {
                Ok(Node::Text(span))
            }
            other => {
                let cause = format!("expected a value, not `{}`", shortened(other.as_str()));
                Err(tokens.invalid(&cause, span))
            }
        }
    }

    fn list_or_object(
        &mut self,
        tokens: &mut Tokens<'a>,
        opening: Token<'a>,
        depth: usize,
    ) -> Result<Node, Diagnostic> {
        let (start, first_node, first_key) =
            (tokens.span().start, self.nodes.len(), self.keys.len());
        tokens.entries(&opening, |tokens, key, first| {
            let node = self.node(tokens, first, depth + 1)?;
            self.nodes.push(node);
            self.keys.extend(key);
            Ok(())
        })?;
        let span = start..tokens.span().end;
        if let Some((name, span)) = repeated(&self.keys[first_key..]) {
            let twice = format!("the key `{}` appears twice", shortened(name));
            return Err(tokens.error(twice, span.clone()).hint("remove one of them"));
        }

        let (nodes, keys) = (self.nodes.drain(first_node..), self.keys.drain(first_key..));
        if depth > 0 && span.len() < self.long {
            return Ok(Node::Text(span));
        }
        let keys = (opening == Token::OpenBrace)
            .then(|| keys.map(|(name, span)| (name.into_owned(), span)).collect());
        Ok(Node::Branch(Arc::new(Branch {
            entries: nodes.collect(),
            keys,
            span,
            ..Branch::default()
        })))
    }
}

/// The first key that an earlier one has the name of.
fn repeated<'k, 'a>(keys: &'k [Key<'a>]) -> Option<&'k Key<'a>> {
    if keys.len() <= 16 {
        let is_repeated =
            |&(index, key): &(usize, &Key)| keys[..index].iter().any(|other| other.0 == key.0);
        return keys.iter().enumerate().find(is_repeated).map(|(_, key)| key);
    }
    let mut seen = std::collections::HashSet::new();
    keys.iter().find(|(name, _)| !seen.insert(name))
}
