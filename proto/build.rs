//! Generates the messages and services with protox, so that a build needs no `protoc`.

use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=evenload");
    let mut compiler = protox::Compiler::new(["."])?;
    compiler.include_source_info(true).include_imports(true);
    compiler.open_files(["evenload/v1/campaign_service.proto", "evenload/v1/worker_service.proto"])?;
    let descriptors = PathBuf::from(env::var("OUT_DIR")?).join("descriptors.bin");
    fs::write(descriptors, compiler.encode_file_descriptor_set())?;
    // Few instances have rules, and tasks are moved about by the thousand.
    tonic_prost_build::configure()
        .boxed(".evenload.v1.Instance.rules")
        .compile_fds(compiler.file_descriptor_set())?;
    Ok(())
}
