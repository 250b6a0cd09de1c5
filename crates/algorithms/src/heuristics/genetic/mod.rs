//! The two genetic algorithms of Dengiz, Altiparmak and Smith (1997), as section 4.4 tells them.

mod generations;
mod local_operators;
mod ls_nga;
mod nga;
mod random_links;
mod selection;

pub(super) use ls_nga::LsNga;
pub(super) use nga::Nga;
