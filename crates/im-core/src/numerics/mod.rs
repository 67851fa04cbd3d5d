//! Numerical routines that several crates share.
