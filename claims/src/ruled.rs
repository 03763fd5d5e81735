//! What a line of `solve --json --certificate` has for an instance with rules.

use anyhow::{Context, Result, bail, ensure};
use evenload_problem::{Bound, Instance, Method, Rules};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::{Proof, Scrutiny};

/// It takes the place of the line's `processing_times`. So a release that knows no rules cannot read the line, and this
/// one refuses a rule that it does not know.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RuledInstance {
    machines: usize,
    processing_times: Vec<u64>,
    rules: Rules,
}

impl RuledInstance {
    pub(crate) fn of(instance: &Instance) -> Self {
        let (processing_times, rules) = (instance.times().to_vec(), instance.rules().clone());
        Self { machines: instance.machines(), processing_times, rules }
    }

    pub(crate) fn into_instance(self) -> Result<Instance> {
        Ok(Instance::new(self.machines, self.processing_times)?.with_rules(self.rules)?)
    }
}

/// Succeeds if `certificates` show that the rules of `instance` leave no schedule on fewer machines than `bound`.
pub(crate) fn verify_machines(
    instance: &Instance,
    bound: usize,
    certificates: &[&RawValue],
    scrutiny: Scrutiny<'_>,
) -> Result<()> {
    let (counts, given) =
        (instance.counts_to_refute(instance.rules().machines_mentioned()..bound), certificates.len());
    ensure!(given == counts.len(), "it has {given} certificates, and needs {}", counts.len());
    for (machines, text) in counts.zip(certificates) {
        let refute = || {
            let fewer = instance.on_machines(machines)?;
            let none = Bound::infeasible(&fewer, Method::BnbMakespan);
            match Proof::of(Some(text.get().into()), &fewer, none, scrutiny)? {
                Proof::Holds(_) => Ok(()),
                Proof::Unchecked(_, rejection) => Err(rejection.into()),
                Proof::Absent | Proof::Oversized(_) => bail!("the certificate is too large"),
            }
        };
        refute().with_context(|| format!("on {machines} machines"))?;
    }
    Ok(())
}
