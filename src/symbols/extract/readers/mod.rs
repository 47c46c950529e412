//! Readers for the languages whose definitions can be found without a grammar. They take linear time and cannot crash,
//! so they need no worker.

pub(super) mod css;
pub(super) mod data;
pub(super) mod keywords;
pub(super) mod markdown;
pub(super) mod protobuf;
pub(super) mod sql;
