//! Reads instances from files as people save them.
//!
//! Nothing is guessed silently: a file that can be read in two ways is an [`InputError`] that names
//! the option which settles it, and whatever was passed over or assumed is a [`Note`].

mod columns;
mod decode;
mod detect;
mod error;
mod folder;
mod json;
mod number;
mod options;
mod plain;
mod rows;
mod scan;
mod table;
mod times;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use error::{InputError, Note};
pub use options::{DecimalMark, Encoding, Format, Options};

use crate::{Case, Instance, InstanceError};
use error::{Cause, Fault};
use times::Times;

/// The most bytes in a file. JSON Lines may be longer, and then this is the most in a line.
pub const MAX_BYTES: usize = 128 << 20;
/// The most instances in one file or folder.
const MAX_CASES: usize = 5_000_000;
/// The most jobs in all the instances of one file or folder.
const MAX_JOBS_IN_ALL: usize = 100_000_000;

/// What a file or a folder holds.
#[derive(Debug, Default)]
pub struct Input {
    /// The instances, in input order. There is at least one.
    pub cases: Vec<Case>,
    /// What was passed over or assumed, for the user to see.
    pub notes: Vec<Note>,
    jobs: usize,
}

/// Reads a file, or all the files in and below a folder in the order of their names.
pub fn read_path(path: &Path, options: &Options) -> Result<Input, InputError> {
    let mut input = Input::default();
    if path.is_dir() {
        folder::read(path, options, &mut input)?;
    } else {
        let name = case_name(Path::new(path.file_name().unwrap_or_default()));
        Source::new(path.display().to_string(), name, options, &mut input).read_file(path)?;
    }
    Ok(input)
}

/// Reads a stream. `name` stands for it in messages, and names an instance that has no name.
pub fn read(stream: impl Read, name: &str, options: &Options) -> Result<Input, InputError> {
    let mut input = Input::default();
    let mut source = Source::new(name.to_owned(), name.to_owned(), options, &mut input);
    source.read_stream(stream, None).map_err(|fault| fault.in_file(name))?;
    Ok(input)
}

/// A path less its extension. A numeric ending, as in `trial.7`, tells files apart and stays.
fn case_name(path: &Path) -> String {
    let is_word = |extension: &str| extension.chars().all(|letter| letter.is_ascii_alphabetic());
    match path.extension().and_then(|extension| extension.to_str()) {
        Some(extension) if is_word(extension) => path.with_extension("").display().to_string(),
        _ => path.display().to_string(),
    }
}

/// One file being read, and where its cases and notes go.
struct Source<'a> {
    origin: String,
    name: String,
    options: &'a Options,
    input: &'a mut Input,
}

impl<'a> Source<'a> {
    fn new(origin: String, name: String, options: &'a Options, input: &'a mut Input) -> Self {
        Self { origin, name, options, input }
    }

    fn read_file(mut self, path: &Path) -> Result<(), InputError> {
        let opened = File::open(path).and_then(|file| Ok((file.metadata()?.len(), file)));
        let read = opened.map_err(Fault::from).and_then(|(size, file)| self.read_stream(file, Some(size)));
        read.map_err(|fault| fault.in_file(&self.origin))
    }

    fn read_stream(&mut self, mut stream: impl Read, size: Option<u64>) -> Result<(), Fault> {
        const HEAD: u64 = 4096;
        let mut bytes = Vec::new();
        stream.by_ref().take(HEAD).read_to_end(&mut bytes)?;
        decode::refuse_binary(&bytes, self.options.encoding)?;
        let is_json_object = decode::starts_json_object(&bytes);
        if !is_json_object && size.is_some_and(|size| size > MAX_BYTES as u64) {
            return Err(Cause::TooManyBytes.into());
        }
        let mut json = json::Progress::new(self);
        loop {
            stream.by_ref().take((MAX_BYTES + 1 - bytes.len()) as u64).read_to_end(&mut bytes)?;
            if bytes.len() <= MAX_BYTES {
                break;
            }
            // Only JSON Lines can be taken a block at a time.
            let line_end = bytes.iter().rposition(|&byte| byte == b'\n').filter(|_| is_json_object);
            let block = line_end.ok_or(Cause::TooManyBytes)? + 1;
            let text = decode::text(&bytes[..block], self)?;
            json.read_block(&text, self).map_err(Fault::cut_short_by_the_limit)?;
            bytes.drain(..block);
        }
        let text = decode::text(&bytes, self)?;
        let format = match self.options.format {
            _ if is_json_object && json.has_begun() => Some(Format::Json),
            Some(format) => Some(format),
            None => detect::format(&text, self.options)?,
        };
        match format {
            Some(Format::Json) => json.read_block(&text, self).and_then(|()| json.finish(self)),
            Some(Format::PCmax) => plain::read_p_cmax(&text, self),
            Some(Format::Table) => table::read(&text, self),
            layout => plain::read_numbers(&text, layout, self),
        }
    }

    fn note(&mut self, line: Option<usize>, message: String) {
        self.input.notes.push(Note::new(&self.origin, line, message));
    }

    /// Makes the case of `times` on the machines that the file, at some line, or the options give.
    fn case(&self, stated_machines: Option<(usize, usize)>, times: Times) -> Result<Case, Fault> {
        let (machines, line) = match (stated_machines, self.options.machines) {
            (Some((stated, line)), Some(given)) if stated != given => {
                return Err(Cause::MachinesDisagree { stated, given }.at(line));
            }
            (Some((stated, line)), _) => (stated, Some(line)),
            (None, Some(given)) => (given, None),
            (None, None) => return Err(Cause::NoMachineCount.into()),
        };
        let instance = Instance::new(machines, times.values)
            .map_err(|error: InstanceError| Fault { line, cause: error.into() })?;
        Ok(Case { decimals: times.decimals, ..Case::new(self.name.clone(), instance) })
    }

    fn push(&mut self, case: Case) -> Result<(), Fault> {
        self.input.jobs += case.instance.jobs();
        if self.input.jobs > MAX_JOBS_IN_ALL || self.input.cases.len() == MAX_CASES {
            return Err(Cause::TooManyCases.into());
        }
        self.input.cases.push(case);
        Ok(())
    }
}
