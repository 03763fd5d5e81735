//! `scripts/setup.sh` against things that only look right. Nothing is ever installed here: the user has
//! no root, and a `sudo` that refuses.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::support::{CHECKOUT, Site};

/// What the set-up says, with each of `programs`, a name and its script, first on the PATH.
fn complaints(site: &Site, programs: &[(&str, &str)], variable: Option<(&str, &str)>) -> String {
    for (name, script) in
        [("id", "echo 1000"), ("sudo", "exit 1"), ("apt-get", "exit 1")].iter().chain(programs)
    {
        let path = site.write(&format!("bin/{name}"), format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(path, Permissions::from_mode(0o755)).unwrap();
    }
    let mut setup = Command::new("bash");
    setup.args(["scripts/setup.sh", "build"]).current_dir(CHECKOUT);
    setup.env("PATH", format!("{}:{}", site.path("bin").display(), std::env::var("PATH").unwrap()));
    setup.env_remove("CMAKE").env_remove("CXX").env_remove("RUSTC");
    let output = setup.envs(variable.map(|(name, folder)| (name, site.path(folder)))).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    String::from_utf8(output.stderr).unwrap()
}

#[track_caller]
fn assert_says(complaints: &str, cause: &str, package: &str) {
    let command = format!("apt-get update && apt-get install -y --no-install-recommends {package}\n");
    assert!(complaints.contains(cause) && complaints.ends_with(&command), "{complaints}");
}

#[test]
fn only_a_library_that_parses_c_is_libclang() {
    let site = Site::closed();
    let source = site.write("llvm/other.c", "int other;");
    let in_llvm = Some(("LIBCLANG_PATH", "llvm"));
    let library = site.path("llvm/libclang-cpp.so.14");
    assert!(Command::new("cc").args(["-shared", &source, "-o"]).arg(&library).status().unwrap().success());
    assert_says(&complaints(&site, &[], in_llvm), "there is no libclang.so", "libclang-dev");
    fs::rename(library, site.path("llvm/libclang.so")).unwrap();
    assert_says(&complaints(&site, &[], in_llvm), "is not libclang 9 or later", "libclang-dev");
    site.write("llvm/libclang-99.so.1", "cut short");
    assert_says(&complaints(&site, &[], in_llvm), "libclang-99.so.1", "libclang-dev");
}

#[test]
fn programs_that_are_broken_or_too_old_are_named_together() {
    let programs = [
        ("c++", "echo 'cannot execute cc1plus' >&2; exit 1"),
        ("cmake", "echo cmake version 3.9.2"),
        ("initdb", "echo 'initdb (PostgreSQL) 13.4'"),
        ("postgres", "echo 'postgres (PostgreSQL) 13.4'"),
    ];
    let complaints = complaints(&Site::closed(), &programs, Some(("EVENLOAD_POSTGRES_BIN", "bin")));
    for cause in
        ["cannot execute cc1plus", "cmake is version 3.9.2, and 3.15", "postgres is version 13.4, and 14"]
    {
        assert_says(&complaints, cause, "g++ cmake postgresql");
    }
}

#[test]
fn an_old_rust_is_named_with_its_remedy() {
    let complaints = complaints(&Site::closed(), &[("rustc", "echo 'rustc 1.63.0'")], None);
    assert!(
        complaints.contains("rustc is version 1.63.0") && complaints.contains("rustup update"),
        "{complaints}"
    );
}
