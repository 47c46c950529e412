//! The `nearmiss` binary.

fn main() {}
