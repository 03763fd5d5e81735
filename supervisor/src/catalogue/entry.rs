//! One `[solvers.NAME]` table, and the solvers that it declares.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

use evenload_claims::{Solver, judged_as};
use evenload_problem::Method;
use evenload_proto::v1;
use evenload_solver::{Variant, highs_version};
use nix::sys::signal::Signal;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::declared::{Declared, Program};
use super::pinned::Pins;
use super::program::{find_program, own_code};
use super::sweep::{Combination, Parameters, combinations};
use super::template::{Values, expand, filled_in};
use crate::helper::environment_without_secrets;

const SIGNALS: [Signal; 4] = [Signal::SIGTERM, Signal::SIGINT, Signal::SIGUSR1, Signal::SIGUSR2];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Entry {
    model: Option<String>,
    #[serde(default)]
    parameters: BTreeMap<String, Value>,
    #[serde(default)]
    deterministic: bool,
    #[serde(default)]
    group: String,
    // The others are for a program.
    command: Option<Vec<String>>,
    objective: Option<String>,
    input: Option<Input>,
    version: Option<String>,
    version_command: Option<Vec<String>>,
    signal_at_limit: Option<String>,
    #[serde(default)]
    rules: bool,
    #[serde(default)]
    files: Vec<String>,
    #[serde(default)]
    env: BTreeMap<String, String>,
}

/// The form in which a solver is given the instance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Input {
    #[default]
    Json,
    PCmax,
    CountsFirst,
    Lp,
}

impl Entry {
    /// `here` is the absolute path of the file's folder.
    pub(super) fn declare(&self, name: &str, here: &Path, pins: &mut Pins) -> Result<Vec<Declared>, String> {
        Solver::check_name(name)?;
        let objective = self.model.as_ref().or(self.objective.as_ref());
        let objective = objective.ok_or("missing field `objective`")?.to_ascii_lowercase();
        let declare = |combination: Combination| {
            let (judged_as, parameters) = (judged_as(&objective)?, combination.parameters());
            let (program, mut definition) = match self.model {
                Some(_) => (None, self.variant(judged_as, &parameters)?),
                None => self
                    .program(judged_as, here, &parameters, pins)
                    .map(|(it, definition)| (Some(it), definition))?,
            };
            // A key that is not used is not in the definition, so that older pins still match.
            if !parameters.is_empty() {
                (definition["sweep"], definition["parameters"]) = (name.into(), json!(combination.values));
            }
            if self.deterministic {
                definition["deterministic"] = true.into();
            }
            let (objective, group, definition) =
                (objective.clone(), self.group.clone(), definition.to_string());
            let draft =
                v1::Solver { name: combination.name, objective, group, definition, ..Default::default() };
            let version =
                self.model.as_ref().map(|_| format!("HiGHS {}", highs_version())).or(self.version.clone());
            Declared::new(draft, version, judged_as, parameters, program)
        };
        combinations(name, &self.parameters)?.into_iter().map(declare).collect()
    }

    /// The definition of a variant of `model`.
    fn variant(&self, model: Method, parameters: &Parameters) -> Result<Value, String> {
        let of_a_program = [
            ("command", self.command.is_some()),
            ("objective", self.objective.is_some()),
            ("input", self.input.is_some()),
            ("version", self.version.is_some()),
            ("version_command", self.version_command.is_some()),
            ("signal_at_limit", self.signal_at_limit.is_some()),
            ("rules", self.rules),
            ("files", !self.files.is_empty()),
            ("env", !self.env.is_empty()),
        ];
        if let Some((key, _)) = of_a_program.iter().find(|(_, is_given)| *is_given) {
            return Err(format!("`{key}` is for a program, and cannot stand beside `model`"));
        } else if !model.is_model() {
            return Err("`model` must be milp, miq1 or miq2".to_owned());
        }
        Variant::of(parameters).map(|_| json!({"model": model}))
    }

    /// With its definition. The version command is not in that, as its answer is pinned.
    fn program(
        &self,
        judged_as: Method,
        here: &Path,
        parameters: &Parameters,
        pins: &mut Pins,
    ) -> Result<(Program, Value), String> {
        let (command, input) =
            (self.command.as_ref().ok_or("missing field `command`")?, self.input.unwrap_or_default());
        if input == Input::Lp && !judged_as.is_model() {
            let objective = self.objective.as_deref().unwrap_or_default();
            return Err(format!(
                "the input lp needs a model's objective (milp, miq1 or miq2), not {objective}"
            ));
        }
        if self.rules && !matches!(input, Input::Json | Input::Lp) {
            return Err("`rules` needs the input json or lp, since the others cannot state them".to_owned());
        }
        let values = Values { here, parameters, instance: "{instance}".as_ref(), seconds: 1.0, seed: 0 };
        let words = filled_in("command", command, &values)?;
        let version_command = self.version_command.as_ref().map(|command| {
            values.fixed("the version command", |values| filled_in("version command", command, values))
        });
        if self.version.is_none() && version_command.is_none() {
            return Err("it needs `version`, or a `version_command` that prints one".to_owned());
        }
        let uses = |key: &String| {
            let others =
                &Parameters::from_iter(parameters.clone().into_iter().filter(|other| other.0 != *key));
            let is_same = |word: &String| {
                expand(word, &values) == expand(word, &Values { parameters: others, ..values })
            };
            !command.iter().chain(self.env.values()).all(is_same)
        };
        if let Some(key) = parameters.keys().find(|key| !uses(key)) {
            return Err(format!("the parameter {key} is not used; put {{{key}}} in `command` or `env`"));
        }
        let mut environment = environment_without_secrets();
        for (name, value) in &self.env {
            environment.push(variable(name, value, &values)?);
        }

        let mut lack = find_program(&words[0], here, &environment).err();
        let (mut files, mut digests) = (Vec::new(), BTreeMap::new());
        for word in own_code(command, parameters).into_iter().chain(&self.files) {
            let path = here.join(expand(word, &values)?);
            match pins.pin(&path) {
                Ok(file) => {
                    digests.insert(word, file.digest.clone());
                    files.push(Arc::clone(file));
                }
                // What follows a program need not be a script.
                Err(_) if !self.files.contains(word) && path.is_dir() => {}
                Err(error) => lack = lack.or(Some(format!("cannot read {}: {error}", path.display()))),
            }
        }
        let signal_at_limit = self.signal_at_limit.as_deref().map(signal_named).transpose()?;
        let mut definition = json!({"command": command, "files": digests, "input": input});
        if let Some(signal) = signal_at_limit {
            definition["signal_at_limit"] = signal.as_str().into();
        }
        if self.rules {
            definition["rules"] = true.into();
        }
        if !self.env.is_empty() {
            definition["env"] = json!(self.env);
        }
        let (command, here, version_command) =
            (command.clone(), here.to_owned(), version_command.transpose()?);
        Ok((
            Program {
                command,
                here,
                input,
                knows_rules: self.rules,
                environment,
                signal_at_limit,
                version_command,
                files,
                lack,
            },
            definition,
        ))
    }
}

fn variable(name: &str, value: &str, values: &Values<'_>) -> Result<(OsString, OsString), String> {
    if name.is_empty() || name.contains(['=', '\0']) || value.contains('\0') || name.starts_with("EVENLOAD_")
    {
        return Err(format!(
            "`env` cannot set {name:?}: a name has no = or NUL, and does not start with EVENLOAD_"
        ));
    }
    Ok((name.into(), values.fixed("a value of `env`", |values| expand(value, values))?))
}

fn signal_named(name: &str) -> Result<Signal, String> {
    let is_named = |signal: &Signal| {
        [signal.as_str(), &signal.as_str()[3..]].iter().any(|own| own.eq_ignore_ascii_case(name))
    };
    SIGNALS.into_iter().find(is_named).ok_or_else(|| {
        format!("the signal {name:?} is not one of {}", SIGNALS.map(Signal::as_str).join(", "))
    })
}
