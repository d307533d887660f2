//! Holds the timeline to the whole model, and the disjunctive graph to the timeline.

use fastrand::Rng;

use super::dispatch::dispatch;
use super::graph::Graph;
use super::list::Editor;
use super::referee::Referee;
use super::setting::Setting;
use super::tabu::Tabu;
use super::timeline::{Plan, Timeline};
use crate::local::landscape::Landscape;

/// All of the model must have been recognised.
pub fn check_schedules(landscape: &Landscape, seed: u64) {
    let (shop, rng) = (landscape.shop.as_ref().unwrap(), &mut Rng::with_seed(seed));
    let (mut timeline, mut referee, mut editor) =
        (Timeline::new(shop), Referee::new(landscape, shop), Editor::new(shop));
    let (mut plan, count) = (dispatch(rng.f64(), 1.0, &mut timeline, rng), shop.activities.len());
    for _ in 0..30 {
        timeline.load(&plan);
        rng.choice(0..shop.keys.len() as u32).and_then(|it| timeline.setting.change(it, rng));
        editor.shift(
            &mut plan.list,
            [rng.usize(..count), rng.usize(..count)],
            rng.bool(),
            &timeline.setting,
        );
        plan.values.clone_from(&timeline.setting.values);
        let position = |activity: u32| plan.list.iter().position(|&it| it == activity).unwrap();
        for (activity, number) in shop.activities.iter().zip(0..) {
            assert!(
                activity.neighbours[0].iter().all(|it| position(it.0) < position(number)),
                "seed {seed}"
            );
        }
        referee.review(&plan, &mut timeline, rng);
        assert!(!referee.is_strict, "seed {seed}");
    }
    if Tabu::new(shop, &plan).is_some() {
        check_graph(&plan, &mut timeline, seed);
    }
}

/// Any move is either refused, or leaves the heads and tails that a fresh graph has.
fn check_graph(plan: &Plan, timeline: &mut Timeline, seed: u64) {
    let (shop, mut rng) = (timeline.setting.shop, Rng::with_seed(seed));
    let [mut graph, mut fresh] = [(); 2].map(|()| Graph::new(Setting::new(shop)));
    graph.load(plan);
    for _ in 0..60 {
        let number = rng.usize(..shop.activities.len());
        let activity = &shop.activities[number];
        let mode = rng.usize(..activity.modes.len());
        let Some(slot) = activity.modes[mode].slots.first() else { continue };
        let others = graph.sequences[slot.machine as usize]
            .iter()
            .filter(|&&it| it as usize != number)
            .count();
        graph.relocate(
            number as u32,
            activity.keys.first().map(|it| (it.0, mode as u8)),
            rng.usize(..=others),
        );
        fresh.load(&graph.plan());
        timeline.load(&graph.plan());
        assert_eq!(
            (&graph.sequences, graph.heads()),
            (&fresh.sequences, timeline.schedule.starts.clone()),
            "seed {seed}"
        );
        assert!((0..graph.nobody).all(|it| graph.path(1, it) == fresh.path(1, it)), "seed {seed}");
    }
}
