//! Works out what records mean: which row is a header, which columns hold a link's ends and its
//! values, and whether a link is listed in both directions.
//!
//! Everything that infers lives here. It fills a [`Draft`](crate::instance::draft::Draft), and records
//! each choice there as the option that would state it. Where two readings are possible, it refuses.

mod availability;
mod circuits;
mod crs;
pub mod directions;
mod ends;
mod graph;
pub mod lengths;
pub mod map;
pub mod model;
pub mod names;
pub mod node_link;
pub mod nodes;
pub mod routes;
pub mod sheets;
mod similar_names;
pub mod sndlib;
pub mod syntax;
pub mod table;
pub mod tsplib;
mod values;
