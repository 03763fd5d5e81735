//! Evens out pairs of machines by moving one bundle or swapping two. That keeps every rule, and takes any times.

use evenload_problem::bundles::Bundles;

use super::effort::Effort;

/// A bundle's count of jobs as far as that matters, its time and its number.
type Held = (usize, u64, usize);

struct Machine {
    load: u64,
    jobs: usize,
    /// In ascending order.
    held: Vec<Held>,
}

impl Machine {
    fn take(&mut self, place: usize) -> Held {
        let bundle = self.held.remove(place);
        (self.jobs, self.load) = (self.jobs - bundle.0, self.load - bundle.1);
        bundle
    }

    fn put(&mut self, bundle: Held) {
        (self.jobs, self.load) = (self.jobs + bundle.0, self.load + bundle.1);
        self.held.insert(self.held.partition_point(|&other| other < bundle), bundle);
    }
}

pub(super) fn even_out(bundles: &Bundles, places: &mut [u32], effort: &Effort) {
    let (held, tuning, limit_counts) = (bundles.held(places), effort.settings.tuning, bundles.limit_counts());
    let mut machines =
        Vec::from_iter(held.iter().map(|all| Machine { load: all.time, jobs: all.jobs, held: Vec::new() }));
    for (number, (bundle, &at)) in bundles.free.iter().zip(&*places).enumerate() {
        machines[at as usize].held.push((if limit_counts { bundle.jobs } else { 0 }, bundle.time, number));
    }
    machines.iter_mut().for_each(|machine| machine.held.sort_unstable());

    let (mut by_load, last, mut idle) = (Vec::from_iter(0..machines.len()), machines.len() - 1, 0);
    for _ in 0..tuning.swap_rounds {
        by_load.sort_unstable_by_key(|&at| (machines[at].load, at));
        let is_level = machines[by_load[last]].load - machines[by_load[0]].load <= 1;
        if is_level || idle == tuning.idle_swap_rounds.min(last) || effort.is_spent() {
            break;
        }
        // The heaviest meets the lightest, and after each round with no gain the next one.
        let pairs = (0..by_load.len() / 2).map(|rank| [by_load[last - rank], by_load[(rank + idle) % last]]);
        let mut has_gained = false;
        for pair in pairs {
            has_gained |= machines.get_disjoint_mut(pair).is_ok_and(|pair| trade(pair, bundles));
        }
        idle = if has_gained { 0 } else { idle + 1 };
    }
    for (machine, at) in machines.iter().zip(0..) {
        machine.held.iter().for_each(|&(.., number)| places[number] = at);
    }
}

/// Makes the move or the swap that leaves the two the most even. Returns whether any brings them closer.
fn trade(mut pair: [&mut Machine; 2], &Bundles { least, most, .. }: &Bundles) -> bool {
    pair.sort_by_key(|machine| machine.load);
    let [light, heavy] = pair;
    let gap = heavy.load - light.load;
    let mut best = (gap, None);
    for (given, &(jobs, time, _)) in heavy.held.iter().enumerate() {
        if best.0 <= 1 {
            break;
        }
        let may_move = heavy.jobs - jobs >= least && light.jobs + jobs <= most;
        let ideal = light.held.partition_point(|&other| other < (jobs, time.saturating_sub(gap / 2), 0));
        let nearest =
            (ideal.saturating_sub(1)..light.held.len().min(ideal + 1)).filter(|&at| light.held[at].0 == jobs);
        for taken in nearest.map(Some).chain(may_move.then_some(None)) {
            let left = (gap + 2 * taken.map_or(0, |at| light.held[at].1)).abs_diff(2 * time);
            if left < best.0 {
                best = (left, Some((given, taken)));
            }
        }
    }
    let Some((given, taken)) = best.1 else { return false };
    let (given, taken) = (heavy.take(given), taken.map(|taken| light.take(taken)));
    light.put(given);
    taken.into_iter().for_each(|taken| heavy.put(taken));
    true
}
