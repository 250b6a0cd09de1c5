//! Builds and solves the linear programme (LP) that bounds the cost of a subproblem.
//!
//! A `Subproblem` says which links are chosen and which are free. Its `Relaxation` works out the
//! valid rows, a `LinearProgramme` loads them into the `Simplex`, and `Prices` gives the reduced
//! costs of the links that have no column. Rows that children inherit are kept in a `Pool`.

mod literal_map;
pub mod piecewise_risk;
pub mod pool;
pub mod pricing;
pub mod programme;
pub mod reduced_network;
pub mod relaxation;
pub mod simplex;
pub mod subproblem;
pub mod underestimator;
pub mod variable_name;
pub mod zero_half_cut;
