//! A node or an edge in JSON as the names and values of its attributes.

use super::attributes::{Pairs, take};
use super::json::{Json, Value};
use crate::Error;

/// The keys and values of the object that has just started.
pub(super) fn object(json: &mut Json) -> Result<Pairs, Error> {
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
pub(super) fn tuple(json: &mut Json) -> Result<Pairs, Error> {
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
