//! The methods that a word of `--methods` stands for.

use evenload_problem::Method;
use glob::Pattern;

use crate::{MethodName, Solver};

/// Those of the `built_in` methods and the `solvers` that `word` names. It is one method's name, or else that of a
/// sweep or a group, or a pattern such as `anneal-*`.
pub fn methods_named(word: &str, built_in: &[Method], solvers: &[Solver]) -> Vec<MethodName> {
    let declared = solvers.iter().filter_map(|solver| Some((solver.name.parse().ok()?, Some(solver))));
    let all = Vec::from_iter(built_in.iter().map(|&method| (MethodName::from(method), None)).chain(declared));
    if let Some(&(method, _)) = all.iter().find(|(method, _)| word.parse() == Ok(*method)) {
        return vec![method];
    }
    let pattern = Pattern::new(word).ok();
    let is_named = |(method, solver): &(MethodName, Option<&Solver>)| {
        pattern.as_ref().is_some_and(|pattern| pattern.matches(method.name()))
            || solver.is_some_and(|solver| {
                solver.group.as_deref() == Some(word) || solver.defined("sweep") == word
            })
    };
    all.into_iter().filter(is_named).map(|(method, _)| method).collect()
}
