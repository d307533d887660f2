//! What one rank sends to a neighbour, and its bytes.

use serde::{Deserialize, Serialize};

use crate::sharing::ending::{SolveError, Stop};
use crate::sharing::news::News;

#[derive(Serialize, Deserialize)]
pub(super) struct Packet {
    /// A hash of the sender's presolved model. Atoms mean nothing on another model.
    pub shape: u64,
    pub news: News,
    /// It may rest on the news.
    pub farewell: Option<Farewell>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Farewell {
    Exhausted,
    Unbounded,
    Halted,
    /// With the rank that failed first.
    Failed(usize, String),
}

impl Packet {
    pub fn encode(&self) -> Vec<u8> {
        postcard::to_stdvec(self).expect("every sequence knows its length")
    }

    pub fn decode(bytes: &[u8]) -> Option<Self> {
        postcard::from_bytes(bytes).ok()
    }
}

impl Farewell {
    pub fn of(stop: Stop, rank: usize) -> Self {
        match stop {
            Stop::Exhausted => Self::Exhausted,
            Stop::Unbounded => Self::Unbounded,
            Stop::Completed | Stop::Halted | Stop::Retired | Stop::Shrunk(_) => Self::Halted,
            Stop::Failed(SolveError::OnRank(first, cause)) => Self::Failed(first, cause),
            Stop::Failed(error) => Self::Failed(rank, error.to_string()),
        }
    }
}

impl From<Farewell> for Stop {
    fn from(farewell: Farewell) -> Self {
        match farewell {
            Farewell::Exhausted => Self::Exhausted,
            Farewell::Unbounded => Self::Unbounded,
            Farewell::Halted => Self::Halted,
            Farewell::Failed(rank, cause) => Self::Failed(SolveError::OnRank(rank, cause)),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::engine::Engine;
    use crate::model::Assignment;
    use crate::sharing::{Solution, Statistics, StrategyId};

    #[test]
    fn a_packet_survives_its_encoding_and_no_part_of_one_decodes() {
        let mut engine = Engine::new();
        let (int, lit) = (engine.new_int(-9, i64::MAX - 1), engine.new_bool());
        let (values, finder) = (Assignment(vec![-i64::MAX, 0, 7]), Some(StrategyId(5)));
        let solution =
            Solution { values, snapshot: Some(engine.snapshot().into()), cost: -3, finder };
        let news = News {
            work: Statistics { conflicts: u64::MAX, ..Statistics::default() },
            undecided: Some(i64::MIN),
            solution: Some(Arc::new(solution)),
            dual_bound: Some(-4),
            nogoods: vec![[int.at_most(-2), int.equals(1 << 60), (!lit).into()].into()],
        };
        let shown = |Packet { shape, news: it, farewell }: &Packet| {
            let news = (it.work, it.undecided, &it.solution, it.dual_bound, &it.nogoods);
            format!("{shape:?} {news:?} {farewell:?}")
        };
        let packet = Packet { shape: 32, news, farewell: Some(Farewell::Failed(5, "é".into())) };
        let bytes = packet.encode();
        assert_eq!(shown(&Packet::decode(&bytes).unwrap()), shown(&packet));
        assert!((0..bytes.len()).all(|length| Packet::decode(&bytes[..length]).is_none()));
    }
}
