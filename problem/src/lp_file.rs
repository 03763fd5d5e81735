//! The paper's models in the LP format that CPLEX, Gurobi and SCIP read.

use std::f64::consts::FRAC_1_SQRT_2;
use std::io::{self, Write};

use crate::{Case, Instance, Method};

/// CPLEX refuses lines of more than 510 characters.
const TERMS_A_LINE: usize = 6;

/// With a longer time than this, CPLEX and Gurobi have been seen to call wrong schedules optimal.
#[doc(hidden)]
pub const LONGEST_SAFE_TIME: u64 = 10_000;

/// A caution, if the times are so large that other solvers' optima for the instance are not to be trusted.
pub fn caution(case: &Case) -> Option<String> {
    let times = case.instance.times().iter().chain(&case.instance.rules().start_loads);
    let longest = times.copied().max().filter(|&time| time > LONGEST_SAFE_TIME)?;
    Some(format!(
        "The times reach {longest}. Above {LONGEST_SAFE_TIME}, solvers that compute in floating point may call a wrong \
         schedule optimal, even with both gaps at 0. docs/reference/models.md has the settings that help; bnb is exact."
    ))
}

/// The unit of the objective of `milp` and `miq2`. That of `miq1` is always Σ(C − μ)².
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Units {
    /// The paper's, in which the objective can be as small as a solver's tolerances.
    Paper,
    /// The paper's times μ, which is a time.
    Time,
}

/// Writes the model of `method`, with the true quadratic, and a cone row for the root in `miq2`.
///
/// `x_J_M` is 1 if job J is on machine M, both counted from 0 as in a [`crate::Schedule`].
///
/// # Errors
/// Those of `out`, and [`io::ErrorKind::InvalidInput`] if `method` is not one of the three models.
pub fn write(case: &Case, method: Method, units: Units, mut out: impl Write) -> io::Result<()> {
    if !method.is_model() {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, format!("{method} is not a model")));
    }
    let out = &mut out;
    let instance = &case.instance;
    let (machines, jobs, total) = (instance.machines(), instance.jobs(), instance.total());
    let each_machine =
        |term: &'static str| (0..machines).map(move |machine| term.replace('#', &machine.to_string()));
    let (has_range, has_squares) = (method != Method::Miq1, method != Method::Milp);
    write_preamble(case, method, units, out)?;

    writeln!(out, "Minimize")?;
    let cost = if units == Units::Paper && total > 0 { machines as f64 / total as f64 } else { 1.0 };
    match method {
        Method::Milp => writeln!(out, " objective: {cost:e} z")?,
        Method::Miq2 => writeln!(out, " objective: {cost:e} z + {cost:e} root")?,
        _ => write_sum(out, "objective: [", each_machine("2 d_#^2"), "] / 2")?,
    }

    writeln!(out, "Subject To")?;
    for job in 0..jobs {
        write_sum(
            out,
            &format!("job_{job}:"),
            (0..machines).map(|machine| format!("x_{job}_{machine}")),
            "= 1",
        )?;
    }
    for machine in 0..machines {
        let times = instance.times().iter().enumerate();
        let terms = times.map(|(job, time)| format!("{time} x_{job}_{machine}"));
        write_sum(
            out,
            &format!("load_{machine}:"),
            terms,
            &format!("- C_{machine} = {}", -i128::from(instance.rules().start_load(machine))),
        )?;
        if has_squares {
            writeln!(out, " deviation_{machine}: {machines} C_{machine} - {machines} d_{machine} = {total}")?;
        }
        if has_range {
            writeln!(out, " least_{machine}: C_{machine} - Cmin >= 0")?;
            writeln!(out, " most_{machine}: C_{machine} - Cmax <= 0")?;
        }
    }
    write_rules(instance, out)?;
    if has_range {
        // On two machines a = b, and two roundings of it could leave no room for z.
        let (a, b) =
            (FRAC_1_SQRT_2, if machines == 2 { FRAC_1_SQRT_2 } else { (machines as f64).sqrt() / 2.0 });
        writeln!(out, " z_above: z - {a} Cmax + {a} Cmin >= 0")?;
        writeln!(out, " z_below: z - {b} Cmax + {b} Cmin <= 0")?;
    }
    if method == Method::Miq2 {
        write_sum(out, "cone: [", each_machine("d_#^2"), "- root^2 ] <= 0")?;
    }

    if has_squares {
        writeln!(out, "Bounds")?;
        each_machine(" d_# free").try_for_each(|bound| writeln!(out, "{bound}"))?;
    }
    writeln!(out, "Binaries")?;
    for job in 0..jobs {
        (0..machines).try_for_each(|machine| writeln!(out, " x_{job}_{machine}"))?;
    }
    writeln!(out, "End")
}

/// The starting loads are in the rows of the loads.
fn write_rules(instance: &Instance, out: &mut impl Write) -> io::Result<()> {
    let (rules, jobs, (least, most)) =
        (instance.rules(), instance.jobs(), instance.job_counts().into_inner());
    for machine in 0..instance.machines() {
        // A row needs a term, even if there is no job.
        let none = (jobs == 0).then(|| format!("0 C_{machine}"));
        let count = || (0..jobs).map(|job| format!("x_{job}_{machine}")).chain(none.clone());
        if least > 0 {
            write_sum(out, &format!("min_jobs_{machine}:"), count(), &format!(">= {least}"))?;
        }
        if most < jobs {
            write_sum(out, &format!("max_jobs_{machine}:"), count(), &format!("<= {most}"))?;
        }
        if let Some(capacity) = rules.capacity {
            writeln!(out, " capacity_{machine}: C_{machine} <= {capacity}")?;
        }
        for (pair, (job, other)) in rules.pairs().enumerate().filter(|(_, (job, other))| job != other) {
            writeln!(out, " together_{pair}_{machine}: x_{job}_{machine} - x_{other}_{machine} = 0")?;
        }
    }
    rules.pins().try_for_each(|(job, machine)| writeln!(out, " pinned_{job}: x_{job}_{machine} = 1"))
}

fn write_preamble(case: &Case, method: Method, units: Units, out: &mut impl Write) -> io::Result<()> {
    let (machines, jobs, total) = (case.instance.machines(), case.instance.jobs(), case.instance.total());
    // A line break in the name would end the comment.
    let name: String = case.name.escape_default().take(200).collect();
    writeln!(out, "\\ {method} of Ouazene, Nguyen and Yalaoui (2021) for the instance {name}")?;
    writeln!(out, "\\ {jobs} jobs on {machines} machines; the mean load is mu = {total} / {machines}.")?;
    if case.decimals > 0 {
        writeln!(out, "\\ Times are in units of {} of the input's.", case.unscaled(1))?;
    }
    writeln!(
        out,
        "\\ x_J_M is 1 if job J is on machine M, both from 0. C_M is a load, and d_M is C_M - mu."
    )?;
    let meaning = match (method, units) {
        (Method::Miq1, _) => "NSSWD is sqrt(objective) / mu.",
        (_, Units::Paper) => "z is the paper's times mu. The objective is in the paper's units.",
        (_, Units::Time) => "z and the objective are the paper's times mu.",
    };
    writeln!(out, "\\ {meaning}")?;
    caution(case).iter().try_for_each(|caution| writeln!(out, "\\ {caution}"))?;
    writeln!(out, "\\ Set the relative and the absolute MIP gap to 0: the defaults accept worse schedules.")
}

fn write_sum(
    out: &mut impl Write,
    start: &str,
    terms: impl Iterator<Item = String>,
    end: &str,
) -> io::Result<()> {
    write!(out, " {start}")?;
    for (index, term) in terms.enumerate() {
        let line_break = if index > 0 && index % TERMS_A_LINE == 0 { "\n  " } else { "" };
        write!(out, "{line_break}{} {term}", if index > 0 { " +" } else { "" })?;
    }
    writeln!(out, " {end}")
}
