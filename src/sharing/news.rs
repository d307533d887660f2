//! What a worker or a rank has found since it last told the others.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::inboxes::Nogood;
use super::results::Solution;
use super::statistics::Statistics;

/// A field may be true only given those before it: a nogood, for example, may hold only for
/// solutions that beat this one. So they are taken in in this order.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct News {
    pub work: Statistics,
    /// The least cost that may hide where floats were passed over undecided.
    pub undecided: Option<i64>,
    pub solution: Option<Arc<Solution>>,
    pub dual_bound: Option<i64>,
    pub nogoods: Vec<Nogood>,
}
