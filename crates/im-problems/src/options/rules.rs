//! Which options are required, and which exclude or need each other.

use im_files::Message;

use super::keyword::Keyword;
use crate::Error;

/// Holds the options that are `given` to the rules of their `keywords`.
pub(crate) fn check_given(keywords: &[Keyword], given: &[&str]) -> Result<(), Error> {
    let is_given = |keyword: &&Keyword| given.contains(&keyword.name);
    let among =
        |names: &'static [&str]| keywords.iter().filter(|other| names.contains(&other.name));
    let is_replaced =
        |name| keywords.iter().filter(is_given).any(|other| other.instead_of.contains(&name));
    for keyword in keywords.iter().filter(is_given) {
        if let Some(other) = among(keyword.instead_of).chain(among(keyword.excludes)).find(is_given)
        {
            return Err(Error::Conflict([keyword.mention(), other.mention()]));
        } else if let Some(other) =
            among(keyword.needs).find(|other| !is_given(other) && !is_replaced(other.name))
        {
            return Err(Error::Needs { option: keyword.name, needs: other.mention() });
        }
    }
    for required in keywords.iter().filter(|keyword| keyword.is_required) {
        let others = keywords.iter().filter(|other| other.instead_of.contains(&required.name));
        let ways = Vec::from_iter([required].into_iter().chain(others));
        if !ways.iter().any(is_given) {
            return Err(Error::Missing(
                ways.into_iter().map(Keyword::mention).collect::<Vec<Message>>(),
            ));
        }
    }
    Ok(())
}
