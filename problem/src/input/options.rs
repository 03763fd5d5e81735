//! What the user can say about a file that the file does not say itself.

use std::str::FromStr;

use super::NamePattern;
use crate::UnknownName;
use crate::method::find_by_name;

/// How to read a file. Whatever is `None` is taken from the file itself.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The file's format.
    pub format: Option<Format>,
    /// The machine count, for the formats that have none. A file that has one must agree.
    pub machines: Option<usize>,
    /// A table's column of times, by its heading or its number from 1.
    pub column: Option<String>,
    /// A table's column of job names, by its heading or its number from 1.
    pub name_column: Option<String>,
    /// The decimal mark. The other of point and comma then separates thousands.
    pub decimal_mark: Option<DecimalMark>,
    /// The ASCII character between a table's columns or a list's times.
    pub delimiter: Option<u8>,
    /// The character encoding. A byte-order mark overrides it.
    pub encoding: Option<Encoding>,
    /// Rounds each time to this many decimals, a half upwards. Without it nothing is rounded.
    pub decimals: Option<u32>,
    /// A workbook's sheet, by its name or its number from 1.
    pub sheet: Option<String>,
    /// Reads a row that sums up others as a job too.
    pub keep_totals: bool,
    /// In a folder, only the files that match one of these are read, if there are any.
    pub include: Vec<NamePattern>,
    /// In a folder, the files and folders that match one of these are left out.
    pub exclude: Vec<NamePattern>,
    /// The column that says how many jobs each row stands for.
    pub quantities: Quantities,
    /// Keeps an instance's other keys as its tags. Without this, a note says that they are not used.
    pub keep_tags: bool,
    /// Rules for every instance. Each takes the place of the file's own.
    pub rules: GivenRules,
    /// A table's column whose equal cells keep jobs together. For a JUnit report, `classname`, `file` or `testsuite`.
    pub group_column: Option<String>,
    /// A table's column with the machine, if any, that each job is pinned to.
    pub machine_column: Option<String>,
    /// Takes an instance that has a capacity and no machine count. [`Input::open`](super::Input::open) marks it.
    pub finds_machines: bool,
}

/// [`Rules`](crate::Rules) with their times still as they were written, such as `12.5` or `3:45`.
#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each field is that of `Rules`")]
pub struct GivenRules {
    pub max_jobs: Option<usize>,
    pub min_jobs: Option<usize>,
    pub equal_counts: bool,
    pub together: Vec<Vec<usize>>,
    pub pinned: Vec<Option<u32>>,
    pub start_loads: Vec<String>,
    pub capacity: Option<String>,
    pub machine_names: Vec<String>,
}

impl Options {
    /// Whoever names a column takes the file for a table.
    pub(super) fn names_a_column(&self) -> bool {
        self.column.is_some()
            || self.name_column.is_some()
            || self.group_column.is_some()
            || self.machine_column.is_some()
            || matches!(self.quantities, Quantities::Column(_))
    }

    /// The machine count, if it is given or follows from the machines' names or loads.
    pub(super) fn machine_count(&self) -> Option<usize> {
        let listed = self.rules.machine_names.len().max(self.rules.start_loads.len());
        self.machines.or((listed > 0 && self.rules.capacity.is_none()).then_some(listed))
    }

    /// Whether a bare list of jobs is enough for an instance.
    pub(super) fn settles_machines(&self) -> bool {
        self.machine_count().is_some() || self.rules.capacity.is_some()
    }
}

/// Which column of a table, or key in JSON, says how many jobs each row stands for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantities {
    /// The one headed `quantity`, `qty`, `copies` or `demand`, if there is one.
    #[default]
    ByHeading,
    /// The one with this heading, or this number from 1.
    Column(String),
    /// None: each row is one job.
    Ignored,
}

/// A layout of instances in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `p p_cmax N M`, the N times, and a closing 0.
    PCmax,
    /// JSON or JSON Lines with `name`, `machines` and `processing_times`.
    Json,
    /// M, N, then the N times.
    CountsFirst,
    /// N, then the N times.
    JobCountFirst,
    /// Times and nothing else.
    List,
    /// CSV, TSV or the like, with a row a job.
    Table,
    /// N, M, then the N times.
    JobsThenMachines,
    /// M, then the times.
    MachineCountFirst,
    /// An item count and a capacity, then the sizes: BPPLIB's files, with or without demands, and the OR-Library's.
    BinPacking,
    /// A JUnit XML report, with a job for each test case. A folder's reports make one instance.
    Junit,
    /// CTest's `CTestCostData.txt`.
    Ctest,
    /// The output of Slurm's `sacct`, less the steps of its jobs.
    Sacct,
    /// Genomic intervals as BED, as `chr1:101-200` or as Picard's list. An interval's time is its length.
    Bed,
    /// A size and then a path on each line, as `du` writes them.
    Du,
    /// TOML that describes families of random instances.
    Families,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::PCmax,
        Self::Json,
        Self::CountsFirst,
        Self::JobCountFirst,
        Self::List,
        Self::Table,
        Self::JobsThenMachines,
        Self::MachineCountFirst,
        Self::BinPacking,
        Self::Junit,
        Self::Ctest,
        Self::Sacct,
        Self::Bed,
        Self::Du,
        Self::Families,
    ];

    /// The name used in flags.
    pub fn name(self) -> &'static str {
        match self {
            Self::PCmax => "p-cmax",
            Self::Json => "json",
            Self::CountsFirst => "counts-first",
            Self::JobCountFirst => "job-count-first",
            Self::List => "list",
            Self::Table => "csv",
            Self::JobsThenMachines => "jobs-then-machines",
            Self::MachineCountFirst => "machine-count-first",
            Self::BinPacking => "bin-packing",
            Self::Junit => "junit",
            Self::Ctest => "ctest",
            Self::Sacct => "sacct",
            Self::Bed => "bed",
            Self::Du => "du",
            Self::Families => "families",
        }
    }
}

impl FromStr for Format {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        find_by_name("input format", name, Self::ALL, Self::name)
    }
}

/// The character between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// As in 1,234.5.
    Point,
    /// As in 1.234,5.
    Comma,
}

impl DecimalMark {
    /// Both marks.
    pub const ALL: [Self; 2] = [Self::Point, Self::Comma];

    /// The name used in flags.
    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }
}

impl FromStr for DecimalMark {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        find_by_name("decimal mark", name, &Self::ALL, Self::name)
    }
}

/// A character encoding, by any label of the WHATWG Encoding Standard, such as `windows-1251`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(super) &'static encoding_rs::Encoding);

impl Encoding {
    /// The encoding with this label, if there is one.
    pub fn for_label(label: &str) -> Option<Self> {
        let known = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        // Python's spellings, such as `latin-1` and `utf_8`, are what many users know.
        let spellings = [label.to_owned(), label.replace('_', "-"), label.replace(['-', '_'], "")];
        spellings.iter().find_map(|label| known(label)).map(Self)
    }
}
