//! The ordinary mess of a shared cluster loses no result, and spoils none without a warning.

mod bad_workers;
mod own_postgres;
mod poolers;
mod proxies;
mod roles;
mod silent_postgres;
mod spoiled_results;
mod unfit_postgres;
mod waiting;
