//! Finds the valid inequalities that an LP solution violates.
//!
//! `cutting_planes` is the loop that solves the LP and adds rows. Each other file separates one
//! family of inequalities.

mod cut_sets;
pub mod cutting_planes;
pub mod partitions;
mod terminal_cuts;
mod zero_half;
