//! The **decisions**: the variables that neighbourhoods keep or free. The others are expected to
//! follow from them by propagation.

use hashbrown::HashMap;

use crate::engine::{Base, Int};
use crate::model::VarId;
use crate::search::worker::Worker;

pub struct Decisions {
    /// In the model's order. None is fixed at the root, and no two are views of one variable.
    pub ints: Vec<Int>,
    /// For each decision, its variable in the presolved model.
    pub variables: Vec<VarId>,
    indices: HashMap<Base, usize>,
}

pub(super) fn is_boolean(int: Int) -> bool {
    matches!(int, Int { base: Base::Lit(_), scale: 1, offset: 0 })
}

impl Decisions {
    /// Takes the model's best hint: the variables of `relax_and_reconstruct`, or else those that
    /// its annotation branches on, or else the printed ones. A hint counts only if it gives at
    /// least two decisions. Failing that, all variables are decisions. Floats and the cost never
    /// are, and neither is what follows from the others.
    pub fn stated(worker: &Worker) -> Self {
        let model = worker.job().model;
        let relaxed =
            model.search.neighbourhoods.iter().flat_map(|it| it.variables.iter().copied());
        let sources: [Box<dyn Iterator<Item = VarId>>; 3] = [
            Box::new(relaxed),
            Box::new(model.search.steps.iter().flat_map(|step| model.branched_variables(step))),
            Box::new(model.outputs.iter().copied()),
        ];
        let mut candidates = sources.into_iter().map(|source| Self::among(source, worker));
        candidates
            .find(|it| it.ints.len() > 1)
            .unwrap_or_else(|| Self::among(model.variables(), worker))
    }

    /// With the decisions of the flow too, from which all other variables follow. `None` if that adds none.
    pub fn completed(&self, worker: &Worker) -> Option<Self> {
        let job = worker.job();
        let mut is_wanted = vec![false; job.presolved.model.domains.len()];
        let free = job.landscape?.flow.decisions.iter().flat_map(|it| it.variables());
        free.chain(self.variables.iter().copied()).for_each(|it| is_wanted[it.index()] = true);
        let wanted =
            job.model.variables().filter(|&it| is_wanted[job.presolved.representative(it).index()]);
        Some(Self::among(wanted, worker))
            .filter(|all| all.ints.iter().any(|&it| self.index_of(it).is_none()))
    }

    fn among(variables: impl Iterator<Item = VarId>, worker: &Worker) -> Self {
        let (job, mut variables) = (worker.job(), Vec::from_iter(variables));
        if let Some(landscape) = job.landscape {
            let follows = landscape
                .flow
                .followers(variables.iter().map(|&it| job.presolved.representative(it)));
            variables.retain(|&it| !follows[job.presolved.representative(it).index()]);
        }
        let mut all = Self { ints: Vec::new(), variables: Vec::new(), indices: HashMap::new() };
        let cost = worker.cost().map(|cost| cost.base.unsigned());
        for variable in variables {
            let int = worker.int(variable);
            let base = int.base.unsigned();
            if worker.engine().state.fixed(int).is_none()
                && Some(base) != cost
                && !worker.job().model.is_float(variable)
                && *all.indices.entry(base).or_insert(all.ints.len()) == all.ints.len()
            {
                all.ints.push(int);
                all.variables.push(worker.job().presolved.representative(variable));
            }
        }
        all
    }

    /// The decision that an integer is a view of.
    pub(super) fn index_of(&self, int: Int) -> Option<usize> {
        self.indices.get(&int.base.unsigned()).copied()
    }

    pub(super) fn boolean_count(&self) -> usize {
        self.ints.iter().filter(|&&int| is_boolean(int)).count()
    }
}
