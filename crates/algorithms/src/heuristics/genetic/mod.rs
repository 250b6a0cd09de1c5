//! The two genetic algorithms of Dengiz, Altiparmak and Smith (1997), as section 4.4 tells them.

mod generations;
mod local_operators;
pub(crate) mod ls_nga;
pub(crate) mod nga;
mod random_links;
mod selection;
