//! The pairs whose branch has lately closed a case, with both halves refuted. The same conflict tends to end
//! the cases nearby, so they are the first candidates there.

use super::case::Branch;
use super::patterns::Part;
use super::solution::Solution;

const MOST_KEPT: usize = 16;
const MOST_TRIED: usize = 2;

/// The latest comes last.
#[derive(Default)]
pub(super) struct Closers(Vec<Branch>);

impl Closers {
    pub(super) fn note(&mut self, branch: Branch) {
        self.0.retain(|&known| known != branch);
        self.0.push(branch);
        self.0.drain(..self.0.len().saturating_sub(MOST_KEPT));
    }

    /// The latest ones that cut off `solution` in both halves.
    pub(super) fn splitting(&self, solution: &Solution) -> Vec<Branch> {
        self.0.iter().rev().copied().filter(|&branch| splits(branch, solution)).take(MOST_TRIED).collect()
    }
}

fn splits(branch: Branch, solution: &Solution) -> bool {
    let Branch::Pair(a, b) = branch else { return false };
    let has = |parts: &[Part], kind, least| parts.iter().any(|part| part.kind == kind && part.count >= least);
    let shared =
        solution.used().filter(|(parts, ..)| has(parts, a, 1) && has(parts, b, 1 + u32::from(a == b)));
    (0.01..0.99).contains(&shared.map(|(.., value)| value).sum::<f64>())
}
