//! A solve's progress, kept where another thread can read it and add to it while the search goes on.

mod contents;
mod finds;
mod news;
mod saving;

pub use contents::Dossier;
