//! JSON as a stream of values, within the limits, and its objects as attributes.
//!
//! Unlike `serde_json` this keeps numbers as text, since they may be long ids, and takes the `NaN`
//! and `Infinity` that Python writes. It does not recurse, so any depth is safe.

use std::io::{BufRead, BufReader};

use super::attributes::{Pairs, take};
use crate::table::{FileLimits, Limit};
use crate::text::{Bytes, Encoding, Stream, decode};
use crate::{Error, Result};

/// A whole value, or the start of one whose members follow.
#[derive(PartialEq)]
pub(super) enum Value {
    Object,
    List,
    /// A string, a number, `true` or `false`.
    Text(String),
    Null,
}

pub(super) struct Json {
    pub(super) line: u64,
    bytes: BufReader<Bytes>,
    encoding: Option<Encoding>,
    limits: FileLimits,
    /// The bracket that closes each open object or list.
    open: Vec<u8>,
    /// Whether the innermost of them has had no member yet.
    is_at_start: bool,
}

impl Json {
    pub(super) fn new(source: Stream, limits: FileLimits) -> Result<Self> {
        let Stream { mut bytes, encoding, .. } = source;
        while bytes.fill_buf()?.starts_with("\u{feff}".as_bytes()) {
            bytes.consume(3);
        }
        Ok(Self { line: 1, bytes, encoding, limits, open: Vec::new(), is_at_start: true })
    }

    /// The next member of the innermost object or list, with its key; `None` at its end.
    pub(super) fn member(&mut self) -> Result<Option<(String, Value)>> {
        let closing = self.open.last().copied();
        let is_first = std::mem::replace(&mut self.is_at_start, false);
        if self.peek_past_blanks()? == closing {
            self.bytes.consume(usize::from(closing.is_some()));
            self.open.pop();
            return Ok(None);
        }
        if !is_first {
            self.expect(b',')?;
        }
        let mut key = String::new();
        if closing == Some(b'}') {
            key = self.string()?;
            self.expect(b':')?;
        }
        Ok(Some((key, self.value()?)))
    }

    /// Moves past the members of a value that has just started, and shows their texts to `visit`.
    pub(super) fn walk(
        &mut self,
        value: &Value,
        mut visit: impl FnMut(String, String),
    ) -> Result<()> {
        let depth = self.open.len();
        while matches!(value, Value::Object | Value::List) && self.open.len() >= depth {
            if let Some((key, Value::Text(text))) = self.member()? {
                visit(key, text);
            }
        }
        Ok(())
    }

    pub(super) fn is_at_end(&mut self) -> Result<bool> {
        // MS-DOS programs end a file with 0x1a.
        Ok(matches!(self.peek_past_blanks()?, None | Some(0x1a)))
    }

    pub(super) fn error(&self, problem: impl Into<String>) -> Error {
        Error::malformed(self.line, problem)
    }

    fn value(&mut self) -> Result<Value> {
        let (value, closing) = match self.peek_past_blanks()? {
            Some(b'{') => (Value::Object, b'}'),
            Some(b'[') => (Value::List, b']'),
            Some(b'"') => return self.string().map(Value::Text),
            _ => return self.word(),
        };
        self.bytes.consume(1);
        self.open.push(closing);
        self.is_at_start = true;
        self.limits.check(Limit::Depth, self.open.len()).map(|()| value)
    }

    fn word(&mut self) -> Result<Value> {
        let mut word = String::new();
        while let Some(byte) = self.peek()?
            && (byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
        {
            word.push(char::from(byte));
            self.bytes.consume(1);
            self.limits.check(Limit::Line, word.len())?;
        }
        match word.as_str() {
            "null" => Ok(Value::Null),
            "true" | "false" => Ok(Value::Text(word)),
            number if number.parse::<f64>().is_ok() => Ok(Value::Text(word)),
            _ => Err(self.unexpected("a value")),
        }
    }

    fn string(&mut self) -> Result<String> {
        self.expect(b'"')?;
        let (mut written, mut is_escaped) = (Vec::new(), false);
        loop {
            let Some(byte) = self.peek()?.filter(|&byte| byte != b'\n') else {
                return Err(self.error("a quote is opened and never closed"));
            };
            self.bytes.consume(1);
            if byte == b'"' && !is_escaped {
                break;
            }
            is_escaped = byte == b'\\' && !is_escaped;
            written.push(byte);
            self.limits.check(Limit::Line, written.len())?;
        }
        let text = decode(written, self.encoding, self.line)?;
        if !text.contains('\\') {
            return Ok(text);
        }
        unescape(&text).ok_or_else(|| self.error("a backslash starts no valid escape"))
    }

    fn expect(&mut self, mark: u8) -> Result<()> {
        if self.peek_past_blanks()? != Some(mark) {
            return Err(self.unexpected(&format!("{:?}", char::from(mark))));
        }
        self.bytes.consume(1);
        Ok(())
    }

    fn unexpected(&mut self, expected: &str) -> Error {
        match self.peek() {
            Ok(None) => self.error("the JSON is cut short"),
            _ => self.error(format!("this is not valid JSON: expected {expected}")),
        }
    }

    fn peek(&mut self) -> Result<Option<u8>> {
        Ok(self.bytes.fill_buf()?.first().copied())
    }

    fn peek_past_blanks(&mut self) -> Result<Option<u8>> {
        while let Some(blank) = self.peek()?.filter(u8::is_ascii_whitespace) {
            self.line += u64::from(blank == b'\n');
            self.bytes.consume(1);
        }
        self.peek()
    }
}

/// Goes through UTF-16, in which a character may be escaped as two halves. A half alone, as in a
/// tweet that was cut short, stays as its escape.
fn unescape(text: &str) -> Option<String> {
    let mut units = Vec::new();
    let mut rest = text;
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let (letter, after) = escape.split_at_checked(1)?;
        rest = after;
        units.push(match letter {
            "u" => {
                let (digits, after) = rest.split_at_checked(4)?;
                rest = after;
                u16::from_str_radix(digits, 16).ok()?
            }
            _ => b"\"\\/\x08\x0c\n\r\t"["\"\\/bfnrt".find(letter)?].into(),
        });
    }
    units.extend(rest.encode_utf16());
    let mut plain = String::new();
    for decoded in char::decode_utf16(units) {
        match decoded {
            Ok(character) => plain.push(character),
            Err(half) => plain += &format!("\\u{:04x}", half.unpaired_surrogate()),
        }
    }
    Some(plain)
}

/// The keys and values of the object that has just started.
pub(super) fn object(json: &mut Json) -> Result<Pairs> {
    let mut pairs = Pairs::new();
    while let Some((key, value)) = json.member()? {
        let mut inner = Pairs::new();
        json.walk(&value, |key, text| inner.push((key, text)))?;
        let text = match value {
            Value::Text(text) => text,
            Value::Null => continue,
            Value::Object if ["attributes", "data", "properties"].contains(&key.as_str()) => {
                pairs.extend(inner);
                continue;
            }
            // D3 replaces the ends of a link by their nodes.
            Value::Object => {
                take(&mut inner, "id").or_else(|| take(&mut inner, "index")).unwrap_or_default()
            }
            // NetworkX writes a tuple, such as a node of a grid, as a list.
            Value::List => {
                let members: Vec<String> = inner.into_iter().map(|(_, text)| text).collect();
                format!("({})", members.join(", "))
            }
        };
        pairs.push((key, text));
    }
    Ok(pairs)
}

/// An edge as `[source, target]`, perhaps with a weight or an object of attributes after them.
pub(super) fn tuple(json: &mut Json) -> Result<Pairs> {
    let mut pairs = Pairs::new();
    let mut names = ["source", "target", "weight"].into_iter();
    while let Some((_, value)) = json.member()? {
        match (names.next(), value) {
            (Some(name), Value::Text(text)) => pairs.push((name.to_owned(), text)),
            (Some("weight"), Value::Object) => pairs.extend(object(json)?),
            _ => return Err(json.error("expected [source, target, weight] in this JSON")),
        }
    }
    Ok(pairs)
}
