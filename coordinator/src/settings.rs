//! What a campaign runs, checked and in one canonical form.

use evenload_problem::Method;
use evenload_proto::v1;

use crate::StoreError;
use crate::row::row;

const MAX_TIME_LIMIT_SECONDS: f64 = 365.0 * 86_400.0;

row! {
    #[derive(Clone, Debug, PartialEq)]
    pub(crate) struct Settings {
        pub(crate) instance_set: String,
        /// In the order of [`Method::ALL`], without repeats.
        pub(crate) methods: Vec<String>,
        pub(crate) time_limit_seconds: f64,
        pub(crate) per_cell: Option<i32>,
        pub(crate) memory_limit_bytes: Option<i64>,
    }
}

impl TryFrom<v1::CampaignSettings> for Settings {
    type Error = StoreError;

    fn try_from(message: v1::CampaignSettings) -> Result<Self, StoreError> {
        let invalid = |cause: &str| StoreError::Invalid(cause.to_owned());
        let methods: Result<Vec<Method>, _> = message.methods.iter().map(|name| name.parse()).collect();
        let mut methods = methods.map_err(|error| invalid(&error.to_string()))?;
        methods.sort();
        methods.dedup();
        if methods.is_empty() {
            return Err(invalid("a campaign needs at least one method"));
        }
        if !(message.time_limit_seconds > 0.0 && message.time_limit_seconds <= MAX_TIME_LIMIT_SECONDS) {
            return Err(invalid("the time limit must be positive, and a year at most"));
        }
        if message.per_cell == Some(0) || message.memory_limit_bytes == Some(0) {
            return Err(invalid("the count per cell and the memory limit must be positive, where given"));
        }
        Ok(Self {
            instance_set: message.instance_set,
            methods: methods.iter().map(ToString::to_string).collect(),
            time_limit_seconds: message.time_limit_seconds,
            per_cell: message.per_cell.map(|count| count.try_into().unwrap_or(i32::MAX)),
            memory_limit_bytes: message.memory_limit_bytes.map(|bytes| bytes.try_into().unwrap_or(i64::MAX)),
        })
    }
}

impl From<Settings> for v1::CampaignSettings {
    fn from(settings: Settings) -> Self {
        Self {
            instance_set: settings.instance_set,
            methods: settings.methods,
            time_limit_seconds: settings.time_limit_seconds,
            per_cell: settings.per_cell.map(|count| count as u32),
            memory_limit_bytes: settings.memory_limit_bytes.map(|bytes| bytes as u64),
        }
    }
}

impl Settings {
    /// Fails, naming each difference by its flag, unless `asked` is what campaign `name` already has.
    pub(crate) fn require_same(&self, name: &str, asked: &Self) -> Result<(), StoreError> {
        let pairs = self.as_flags().into_iter().zip(asked.as_flags());
        let differences: Vec<_> = pairs
            .filter(|(stored, asked)| stored != asked)
            .map(|((flag, stored), (_, asked))| format!("{flag} is {stored}, not {asked}"))
            .collect();
        if differences.is_empty() {
            return Ok(());
        }
        Err(StoreError::OtherSettings { name: name.to_owned(), differences })
    }

    fn as_flags(&self) -> [(&'static str, String); 5] {
        let or_unset = |value: Option<i64>| value.map_or_else(|| "unset".into(), |value| value.to_string());
        [
            ("--instances", format!("{:?}", self.instance_set)),
            ("--methods", self.methods.join(",")),
            ("--time-limit", format!("{}s", self.time_limit_seconds)),
            ("--per-cell", or_unset(self.per_cell.map(i64::from))),
            ("--memory-limit", or_unset(self.memory_limit_bytes)),
        ]
    }
}
