//! All that the local searches know of a model.

use std::fmt;
use std::sync::OnceLock;

use hashbrown::HashMap;

use super::moves::Layout;
use super::network::Network;
use crate::model::{Assignment, Pair, Postsolve, VarId};
use crate::structure::flow::Flow;
use crate::structure::routes::{self, Routes};
use crate::structure::shops::{self, Shop};

/// Laying out one node of a flow takes about this many ticks.
const TICKS_TO_BUILD_NODE: u64 = 10;

/// A model's flow, and what is recognised in it. All workers share it.
pub struct Landscape {
    pub flow: Flow,
    pub routes: Option<Routes>,
    pub shop: Option<Shop>,
    /// By variable of the original model: the one that stands for it in the flow.
    representatives: Vec<VarId>,
    /// The way back to the original, if the flow is of a reduced model.
    pub(super) postsolve: Postsolve,
    /// By decision: what the model's warm start says. It is empty if there is none.
    pub(super) hints: Vec<Option<i64>>,
    /// These are built when first needed, so that a model which the engine solves at once doesn't pay
    /// for them.
    network: OnceLock<Network>,
    layout: OnceLock<Layout>,
}

impl Landscape {
    pub fn with_postsolve(self, postsolve: Postsolve) -> Self {
        Self { postsolve, ..self }
    }

    /// The hints are on variables of the original model. Of two on one variable, the first counts.
    pub fn with_hints(self, hints: impl Iterator<Item = Pair>) -> Self {
        let mut given = HashMap::new();
        for (variable, value) in hints {
            given.entry(self.representatives[variable.index()]).or_insert(value);
        }
        let decisions = self.flow.decisions.iter().filter(|_| !given.is_empty());
        let hints =
            decisions.map(|it| it.hinted(|variable| given.get(&variable).copied())).collect();
        Self { hints, ..self }
    }

    pub fn new(flow: Flow, representatives: Vec<VarId>) -> Self {
        let routes = Routes::find(&flow);
        match &routes {
            Ok(routes) => log::info!("routes: {routes}"),
            Err(obstacle @ routes::Obstacle::NoTour) => log::debug!("no routes: {obstacle}"),
            Err(obstacle) => log::info!("no routes: {obstacle}"),
        }
        let shop =
            if routes.is_ok() { Err(shops::Obstacle::NoResource) } else { Shop::find(&flow) };
        match &shop {
            Ok(shop) => log::info!("schedule: {shop}"),
            Err(obstacle @ shops::Obstacle::NoResource) => log::debug!("no schedule: {obstacle}"),
            Err(obstacle) => log::info!("no schedule: {obstacle}"),
        }
        let (postsolve, hints, network, layout) = Default::default();
        Self {
            flow,
            routes: routes.ok(),
            shop: shop.ok(),
            representatives,
            postsolve,
            hints,
            network,
            layout,
        }
    }

    pub(super) fn network(&self) -> &Network {
        self.network.get_or_init(|| Network::new(&self.flow))
    }

    pub(super) fn layout(&self) -> &Layout {
        self.layout.get_or_init(|| {
            let layout = Layout::new(self.network());
            log::info!("local search: {}{layout}", self.network());
            layout
        })
    }

    /// About the ticks of computing and checking one solution.
    pub(super) fn size(&self) -> u64 {
        self.flow.formulas.len() as u64
    }

    /// Every worker is charged for the building, so that its ticks don't depend on who was first.
    pub(super) fn ticks_to_build(&self) -> u64 {
        TICKS_TO_BUILD_NODE * self.size()
    }

    /// The values of the original model that follow from those of the decisions.
    pub(super) fn solution(&self, decisions: &[i64]) -> Assignment {
        let mut values =
            Assignment(self.flow.complete(decisions).of(&self.representatives).collect());
        self.postsolve.undo(&mut values);
        values
    }
}

/// What the general search has found in the model.
impl fmt::Display for Landscape {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}{}", self.network(), self.layout())
    }
}
