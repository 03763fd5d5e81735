//! Every format of a report, from models made by hand.

mod comparison;
mod detail;
mod escaping;
mod sample;
mod tables;
