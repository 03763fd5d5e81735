//! The flags that put rules on jobs, shared by every command that reads instance files.

use evenload_problem::input::Options;

const HEADING: &str = "Rules on jobs";

#[derive(clap::Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct RuleArgs {
    /// No machine has more than K jobs
    #[arg(long, value_name = "K", help_heading = HEADING)]
    max_jobs: Option<usize>,

    /// No machine has fewer than K jobs
    #[arg(long, value_name = "K", help_heading = HEADING)]
    min_jobs: Option<usize>,

    /// The machines' job counts differ by one at most
    #[arg(long, help_heading = HEADING)]
    equal_counts: bool,

    /// Jobs that have the same text in this column share a machine. For JUnit reports: classname, file or testsuite
    #[arg(long, value_name = "COLUMN", help_heading = HEADING)]
    group_column: Option<String>,

    /// The column with the machine that a job must be on, as a name or a number from 0; an empty cell leaves it free
    #[arg(long, value_name = "COLUMN", help_heading = HEADING)]
    machine_column: Option<String>,

    /// The work that each machine already has, such as 0,40,15
    #[arg(long, value_name = "TIME,...", value_delimiter = ',', help_heading = HEADING)]
    start_loads: Vec<String>,

    /// The machines' names, in the input and the output
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', help_heading = HEADING)]
    machine_names: Vec<String>,

    /// No load is above this. Without --machines, `solve` finds the fewest machines that are enough
    #[arg(long, value_name = "TIME", help_heading = HEADING)]
    capacity: Option<String>,
}

impl RuleArgs {
    pub(crate) fn are_given(&self) -> bool {
        *self != Self::default()
    }

    pub(crate) fn apply(&self, options: &mut Options) {
        let Self {
            max_jobs,
            min_jobs,
            equal_counts,
            group_column,
            machine_column,
            start_loads,
            machine_names,
            capacity,
        } = self.clone();
        let (rules, trimmed) = (&mut options.rules, |text: String| text.trim().to_owned());
        (rules.max_jobs, rules.min_jobs, rules.equal_counts) = (max_jobs, min_jobs, equal_counts);
        rules.start_loads = start_loads.into_iter().map(trimmed).collect();
        rules.machine_names = machine_names.into_iter().map(trimmed).collect();
        rules.capacity = capacity.map(trimmed);
        (options.group_column, options.machine_column) = (group_column, machine_column);
    }
}
