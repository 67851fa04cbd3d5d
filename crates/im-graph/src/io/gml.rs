//! GML: nested lists of keys and values, of which `graph`, `node` and `edge` matter.

use std::borrow::Cow;

use im_table::Limit;
use im_table::text::Lines;

use super::attributes::Attributes;
use super::found::Found;
use crate::{Direction, Error};

enum Token {
    Open,
    Close,
    Text(String),
}

struct Tokens<'a> {
    lines: Lines<'a>,
    /// How much of the current line has been read.
    offset: usize,
}

impl Tokens<'_> {
    fn next(&mut self) -> Result<Option<Token>, Error> {
        loop {
            let rest = self.lines.text()[self.offset..].trim_start();
            self.offset = self.lines.text().len() - rest.len();
            let (token, length) = match rest.chars().next() {
                None | Some('#') => {
                    self.offset = 0;
                    if self.lines.advance()? { continue } else { return Ok(None) }
                }
                Some('"') => return self.quoted().map(Some),
                Some('[') => (Token::Open, 1),
                Some(']') => (Token::Close, 1),
                Some(_) => {
                    let end = rest
                        .find(|c: char| c.is_whitespace() || "[]\"".contains(c))
                        .unwrap_or(rest.len());
                    (Token::Text(rest[..end].to_owned()), end)
                }
            };
            self.offset += length;
            return Ok(Some(token));
        }
    }

    fn quoted(&mut self) -> Result<Token, Error> {
        let (line, mut text, mut start) = (self.lines.number(), String::new(), self.offset + 1);
        loop {
            let rest = &self.lines.text()[start..];
            if let Some(end) = rest.find('"') {
                text.push_str(&rest[..end]);
                self.offset = start + end + 1;
                // A lone ampersand or an entity of HTML stays as it is.
                let plain = quick_xml::escape::unescape(&text).map(Cow::into_owned).ok();
                return Ok(Token::Text(plain.unwrap_or(text)));
            }
            text.extend([rest, "\n"]);
            self.lines.options.limits.check(Limit::Line, text.len())?;
            start = 0;
            if !self.lines.advance()? {
                return Err(Error::malformed(line, "a quote is opened and never closed"));
            }
        }
    }
}

struct Document<'f> {
    found: &'f mut Found,
    attributes: Attributes,
    /// For each id that has been mentioned, its node's label once that is declared.
    names: Vec<Option<String>>,
    /// The keys and values of the node or edge that is open.
    pairs: Vec<(String, String)>,
}

pub(super) fn parse(lines: Lines, found: &mut Found) -> Result<(), Error> {
    let attributes = Attributes::new(&lines.options);
    let mut document = Document { found, attributes, names: Vec::new(), pairs: Vec::new() };
    let mut tokens = Tokens { offset: lines.text().len(), lines };
    let (mut path, mut has_graph) = (Vec::<String>::new(), false);
    while let Some(token) = tokens.next()? {
        let line = tokens.lines.number();
        let key = match token {
            Token::Text(key) => key,
            Token::Close if !path.is_empty() => {
                document.close(&path, line)?;
                path.pop();
                continue;
            }
            _ => return Err(Error::malformed(line, "a bracket stands where a key should")),
        };
        match tokens.next()? {
            Some(Token::Open) => {
                path.push(key.to_lowercase());
                document.found.limits.check(Limit::Depth, path.len())?;
                if path == ["graph"] && std::mem::replace(&mut has_graph, true) {
                    return Err(Error::malformed(line, "a second graph starts here"));
                }
            }
            Some(Token::Text(value)) => document.set(&path, key, value, line)?,
            _ => return Err(Error::malformed(line, format!("the key {key:?} has no value"))),
        }
    }
    if let Some(open) = path.last() {
        return Err(Error::malformed(
            tokens.lines.number(),
            format!("the file ends inside {open:?}"),
        ));
    }
    document.found.notes.extend(tokens.lines.decoder.note());
    document.finish(tokens.lines.number())
}

impl Document<'_> {
    fn set(&mut self, path: &[String], key: String, value: String, line: u64) -> Result<(), Error> {
        if path == ["graph"] && key.eq_ignore_ascii_case("directed") {
            self.found.direction = Some(match value.to_lowercase().as_str() {
                "1" | "true" => Direction::Directed,
                "0" | "false" => Direction::Undirected,
                _ => {
                    return Err(Error::malformed(
                        line,
                        format!("directed is {value:?}, not 0 or 1"),
                    ));
                }
            });
        } else if path == ["graph", "node"] || path == ["graph", "edge"] {
            self.pairs.push((key, value));
        }
        Ok(())
    }

    fn close(&mut self, path: &[String], line: u64) -> Result<(), Error> {
        let missing = |key| Error::malformed(line, format!("the {} has no {key}", path[1]));
        if path == ["graph", "node"] {
            let id = self.take("id").ok_or_else(|| missing("id"))?;
            let (node, name) =
                (self.found.node(&id)? as usize, self.take("label").or_else(|| self.take("name")));
            self.names.resize(self.found.edges.labels.len(), None);
            if self.names[node].replace(name.unwrap_or_default()).is_some() {
                return Err(Error::malformed(line, format!("two nodes have the id {id:?}")));
            }
        } else if path == ["graph", "edge"] {
            let mut end = |key| {
                let id = self.take(key).ok_or_else(|| missing(key))?;
                self.found.node(&id)
            };
            let (from, to) = (end("source")?, end("target")?);
            let weight = self.attributes.weight(&self.pairs, self.found, line)?;
            self.found.edge(from, to, weight)?;
        } else {
            return Ok(());
        }
        self.pairs.clear();
        Ok(())
    }

    fn take(&mut self, key: &str) -> Option<String> {
        let at = self.pairs.iter().position(|pair| pair.0.eq_ignore_ascii_case(key))?;
        Some(self.pairs.remove(at).1)
    }

    fn finish(mut self, line: u64) -> Result<(), Error> {
        let ids = &self.found.edges.labels;
        self.names.resize(ids.len(), None);
        if let Some((id, _)) = ids.iter().zip(&self.names).find(|(_, name)| name.is_none()) {
            return Err(Error::malformed(
                line,
                format!("an edge ends at {id:?}, which is the id of no node"),
            ));
        }
        self.attributes.finish(self.found)?;
        self.found.rename(self.names)
    }
}
