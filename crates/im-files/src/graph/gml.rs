//! GML: nested lists of keys and values, of which `graph`, `node` and `edge` matter.

use html_escape::decode_html_entities;

use super::Found;
use super::attributes::{Attributes, Pairs, direction, take};
use super::node_names::NodeNames;
use crate::error::{Error, Result, ensure};
use crate::table::Limit;
use crate::text::{Lines, is_number};

/// The keys of nodes and edges that mean something here.
const KEYS: [&str; 8] = ["id", "source", "target", "label", "name", "value", "weight", "directed"];

enum Token {
    Open,
    Close,
    Text(String),
}

struct Tokens {
    lines: Lines,
    /// How much of the current line has been read.
    offset: usize,
}

impl Tokens {
    fn next(&mut self) -> Result<Option<Token>> {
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
                    let is_end = |c: char| c.is_whitespace() || "[]\"".contains(c);
                    let end = rest.find(is_end).unwrap_or(rest.len());
                    (Token::Text(rest[..end].to_owned()), end)
                }
            };
            self.offset += length;
            return Ok(Some(token));
        }
    }

    /// The value of the `key` that has just been read. Gephi writes an id with spaces without quotes,
    /// on a line of its own.
    fn value(&mut self, key: &str) -> Result<Option<Token>> {
        let (before, rest) = self.lines.text().split_at(self.offset);
        if !matches!(key, "id" | "source" | "target" | "label")
            || before.trim_start() != key
            || !is_one_value(rest)
        {
            return self.next();
        }
        let value = decode_html_entities(rest.trim()).into_owned();
        self.offset += rest.len();
        Ok(Some(Token::Text(value)))
    }

    fn quoted(&mut self) -> Result<Token> {
        let (line, mut text, mut start) = (self.lines.number(), String::new(), self.offset + 1);
        loop {
            let rest = &self.lines.text()[start..];
            if let Some(end) = rest.find('"') {
                text.push_str(&rest[..end]);
                self.offset = start + end + 1;
                return Ok(Token::Text(decode_html_entities(&text).into_owned()));
            }
            text.extend([rest, "\n"]);
            self.lines.options.limits.check(Limit::Line, text.len())?;
            start = 0;
            ensure!(self.lines.advance()?, line, "a quote is opened and never closed");
        }
    }
}

/// Whether the rest of a line is one value of several words, and not a value and further keys.
fn is_one_value(rest: &str) -> bool {
    let words: Vec<&str> = rest.split_whitespace().collect();
    let [first, second, ..] = words[..] else { return false };
    let has_keys = words.len() % 2 == 1 && (is_number(first) || KEYS.contains(&second));
    !has_keys && !rest.contains(['[', ']', '"']) && !second.starts_with('#')
}

struct Document<'f> {
    found: &'f mut Found,
    attributes: Attributes,
    nodes: NodeNames,
    /// The keys and values of the node or edge that is open.
    pairs: Pairs,
}

pub(super) fn parse(lines: Lines, found: &mut Found) -> Result<()> {
    let attributes = Attributes::new(&lines.options);
    let nodes = NodeNames::new(&lines.options);
    let mut document = Document { found, attributes, nodes, pairs: Vec::new() };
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
        match tokens.value(&key)? {
            Some(Token::Open) => {
                path.push(key.to_lowercase());
                document.found.limits.check(Limit::Depth, path.len())?;
                ensure!(path != ["graph"] || !has_graph, line, "a second graph starts here");
                has_graph |= path == ["graph"];
            }
            Some(Token::Text(value))
                if path == ["graph"] && key.eq_ignore_ascii_case("directed") =>
            {
                document.found.direction = Some(direction(&key, &value, line)?);
            }
            Some(Token::Text(value)) if path == ["graph", "node"] || path == ["graph", "edge"] => {
                document.pairs.push((key, value));
            }
            Some(Token::Text(_)) => {}
            _ => return Err(Error::malformed(line, format!("the key {key:?} has no value"))),
        }
    }
    let line = tokens.lines.number();
    ensure!(path.is_empty(), line, "the file ends inside {:?}", path[path.len() - 1]);
    document.nodes.check_ends(document.found, line)?;
    document.attributes.finish(document.found, 1)?;
    document.nodes.finish(document.found)
}

impl Document<'_> {
    fn close(&mut self, path: &[String], line: u64) -> Result<()> {
        let missing = |key| Error::malformed(line, format!("the {} has no {key}", path[1]));
        if path == ["graph", "node"] {
            let id = take(&mut self.pairs, "id").ok_or_else(|| missing("id"))?;
            let node = self.nodes.add(&id, self.found, line)?;
            self.nodes.name(node, &self.pairs, &["label", "name"]);
        } else if path == ["graph", "edge"] {
            let mut end = |key| {
                let id = take(&mut self.pairs, key).ok_or_else(|| missing(key))?;
                self.found.node(&id)
            };
            let ends = (end("source")?, end("target")?);
            let own = take(&mut self.pairs, "directed");
            let weight = self.attributes.weight(&self.pairs, self.found, line)?;
            let own = own.map(|word| direction("directed", &word, line)).transpose()?;
            self.found.edge(ends, weight, own)?;
        } else {
            return Ok(());
        }
        self.pairs.clear();
        Ok(())
    }
}
