//! Columns that change which links there are: whether a link is in service, and its number of circuits.

use super::names::plain;
use crate::instance::role::Role;
use crate::message::{Message, message};
use crate::number::{whole_number, yes_or_no};
use crate::text::{counted, quoted};

const MOST_CIRCUITS: u32 = 1000;

const IN_SERVICE: &str = "on up closed active enabled operational operating inservice live";
const OUT_OF_SERVICE: &str = "off down open inactive disabled out outofservice notinservice retired \
                              abandoned decommissioned planned proposed underconstruction";

/// Whether a yes under this name means that the link is out of service.
pub fn marks_outages(name: &str) -> bool {
    OUT_OF_SERVICE.split(' ').any(|word| word == plain(name).trim_start_matches("is"))
}

/// How many links a cell of a column with this role makes of one.
pub fn factor(role: Role, text: &str, marks_outages: bool) -> Result<u32, String> {
    if role == Role::Circuits {
        let count = whole_number(text.trim()).and_then(|digits| digits.parse().ok());
        return count.filter(|&count| count <= MOST_CIRCUITS).ok_or_else(|| {
            format!(
                "the number of circuits is {}; it must be a whole number up to {MOST_CIRCUITS}",
                quoted(text)
            )
        });
    }
    let is_among = |words: &str| words.split(' ').any(|word| word == plain(text));
    match (is_among(IN_SERVICE), is_among(OUT_OF_SERVICE)) {
        (false, false) => yes_or_no("in service", text).map(|yes| u32::from(yes != marks_outages)),
        (is_in_service, _) => Ok(is_in_service.into()),
    }
}

/// A warning of a column that was not asked for, if it would change the network.
pub fn warning(role: Role, name: &str, cells: &[&str]) -> Option<Message> {
    let changes = |text: &&&str| {
        !text.trim().is_empty() && factor(role, text, marks_outages(name)).is_ok_and(|it| it != 1)
    };
    let links =
        counted(Some(cells.iter().filter(changes).count()).filter(|&count| count > 0)?, "link");
    let (name, remedy) = (quoted(name), role.option());
    Some(match role {
        Role::Circuits => message!(
            "{} gives {} another number of circuits than 1, but is not used; {} uses it",
            name,
            links,
            remedy
        ),
        _ => message!(
            "{} marks {} as out of service, but is not used; {} leaves them out",
            name,
            links,
            remedy
        ),
    })
}
