#!/usr/bin/env python3
"""Usage: bundle_postgres.py ROOT

Puts a Postgres that runs from any path in ROOT/libexec/evenload/postgres, where ROOT/bin/evenload finds it.
It is conda-forge's build, cut down to what the embedded database and its backups need.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

SCRIPTS = Path(__file__).parent
PINS = SCRIPTS / "conda/postgres.txt"
PROGRAMS = ["postgres", "initdb", "psql", "pg_dump", "pg_restore"]
# initdb loads the first two. The others convert text for a client that does not use UTF-8.
MODULES = ["lib/plpgsql.so", "lib/dict_snowball.so", "lib/utf8_and_*.so"]
DATA = [
    "share/*.sample",
    "share/*.sql",
    "share/postgres.bki",
    "share/sql_features.txt",
    "share/extension/plpgsql*",
    "share/timezonesets/*",
    "share/tsearch_data/*.stop",
    "share/zoneinfo/**/*",
]


def install(prefix: Path) -> None:
    create = ["micromamba", "create", "--yes", "--quiet", "--override-channels", "--channel", "conda-forge"]
    # The launcher opens its folder as descriptor 9.
    places = ["--prefix", str(prefix), "--relocate-prefix", "/proc/self/fd/9", "--file", str(PINS)]
    subprocess.run(
        create + places, check=True, stdout=sys.stderr, env=os.environ | {"CONDA_OVERRIDE_GLIBC": "2.28"}
    )


def with_libraries(prefix: Path, binaries: list[Path]) -> list[Path]:
    """The binaries, and each library under `prefix` that they load."""
    found = list(binaries)
    for binary in found:
        section = subprocess.check_output(["readelf", "--dynamic", binary], text=True)
        needed = [prefix / "lib" / name for name in re.findall(r"\(NEEDED\).*\[(.*)\]", section)]
        found += [library for library in needed if library.exists() and library not in found]
    return found


def copy_licences(prefix: Path, shipped: list[Path], folder: Path) -> None:
    """For each package that gave a file: its licence, and the recipe that names its source and patches."""
    pins, index = PINS.read_text().splitlines(), []
    for record in sorted(prefix.glob("conda-meta/*.json")):
        package = json.loads(record.read_text())
        name, files = package["name"], [prefix / file for file in package["files"]]
        if set(files).isdisjoint(shipped):
            continue
        if f"{name}=={package['version']}" not in pins:
            sys.exit(f"{PINS} must pin {name}, as the archive has files of it")
        info = Path(package["extracted_package_dir"]) / "info"
        shutil.copytree(info / "recipe", folder / name / "recipe")
        if (info / "licenses").exists():
            shutil.copytree(info / "licenses", folder / name, dirs_exist_ok=True)
        else:
            # GCC's libraries install the exception that they make to the GPL, whose text readline has.
            [exception] = [file for file in files if file.is_relative_to(prefix / "share/licenses")]
            shutil.copy(exception, folder / name)
        index.append(f"{name} {package['version']} {package['build']}: {package['license']}\n")
    shutil.copy(folder / "readline/COPYING", folder / "GPL-3.0")
    (folder / "INDEX").write_text("".join(index))


def bundle(prefix: Path, home: Path) -> None:
    def matching(patterns: list[str]) -> list[Path]:
        return [file for pattern in patterns for file in sorted(prefix.glob(pattern)) if file.is_file()]

    binaries = with_libraries(prefix, [prefix / "bin" / name for name in PROGRAMS] + matching(MODULES))
    shipped = binaries + matching(DATA)
    for file in shipped:
        copy = home / "programs" / file.name if file.parent.name == "bin" else home / file.relative_to(prefix)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, copy)
    # Only these come with their debugging information, which is most of their size.
    subprocess.run(
        ["strip", "--strip-debug", home / "lib/libstdc++.so.6", home / "lib/libgcc_s.so.1"], check=True
    )
    (home / "bin").mkdir()
    for name in PROGRAMS:
        shutil.copy(SCRIPTS / "postgres-launcher.sh", home / "bin" / name)
    copy_licences(prefix, shipped, home / "licences")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    destination = Path(sys.argv[1]) / "libexec/evenload/postgres"
    if destination.exists():
        shutil.rmtree(destination)
    with tempfile.TemporaryDirectory() as scratch:
        install(Path(scratch) / "prefix")
        bundle(Path(scratch) / "prefix", destination)
