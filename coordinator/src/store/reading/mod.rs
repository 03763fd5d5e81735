//! What reports, pages and users' queries read, across the tables.

pub(super) mod detail;
pub(super) mod forecast;
pub(super) mod logs;
pub(super) mod query;
pub(super) mod query_guards;
pub(super) mod records;
pub(super) mod reports;
pub(super) mod solves;
