#!/usr/bin/env bash
# Installs what is missing for a purpose: build, test or lint, each of which includes those before it;
# or slurm or hosts, which add to build what the test of that name needs.
# On Debian and Ubuntu it uses apt, and says what it installs. Elsewhere it names what is missing.
set -euo pipefail
cd "$(dirname "$0")/.."

purpose=${1:-build}
missing=()
packages=()

# need WHAT PACKAGE COMMAND...: WHAT is missing unless COMMAND succeeds.
need() {
    if ! "${@:3}" >/dev/null 2>&1; then
        missing+=("$1")
        packages+=("$2")
    fi
}

has_libclang() {
    [[ -n ${LIBCLANG_PATH:-} ]] && return
    local pattern
    for pattern in /usr/lib/llvm-*/lib /usr/lib /usr/lib64 /Library/Developer/CommandLineTools/usr/lib; do
        compgen -G "$pattern/libclang*" && return
    done
}

has_postgres() {
    [[ -n ${EVENLOAD_POSTGRES_BIN:-} ]] || command -v initdb ||
        compgen -G '/usr/lib/postgresql/*/bin/initdb' || compgen -G '/usr/pgsql-*/bin/initdb'
}

install_missing() {
    ((${#missing[@]})) || return 0
    if ! command -v apt-get >/dev/null; then
        printf 'Please install: %s\n' "${missing[@]}" >&2
        exit 1
    fi
    local as_root=(env)
    ((EUID == 0)) || as_root=(sudo env)
    printf 'Installing %s\n' "${missing[@]}" >&2
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}"
}

install_python_packages() {
    cmp -s tests/requirements.txt target/venv/requirements.txt && return
    echo 'Installing tests/requirements.txt into target/venv' >&2
    python3 -m venv target/venv
    target/venv/bin/pip install --quiet --disable-pip-version-check -r tests/requirements.txt
    cp tests/requirements.txt target/venv/
}

if [[ ! $purpose =~ ^(build|test|lint|slurm|hosts)$ ]]; then
    echo "usage: $0 [build|test|lint|slurm|hosts]" >&2
    exit 2
fi
if ! command -v cargo >/dev/null; then
    echo 'Please install Rust: https://rustup.rs' >&2
    exit 1
fi

need 'a C++ compiler' g++ command -v c++
need CMake cmake command -v cmake
need libclang libclang-dev has_libclang
need Postgres postgresql has_postgres
if [[ $purpose =~ test|lint ]]; then
    browser=chromium
    grep -qs '^ID=ubuntu' /etc/os-release && browser=chromium-browser
    need Chromium "$browser" command -v chromium
    need 'the DejaVu fonts' fonts-dejavu-core compgen -G '/usr/share/fonts/*/*[Dd]eja[Vv]u*'
    need pg_dump postgresql-client command -v pg_dump
    need LaTeX texlive-latex-base command -v pdflatex
    need 'Python with venv' python3-venv python3 -c 'import ensurepip, venv'
fi
if [[ $purpose == lint ]]; then
    need ShellCheck shellcheck command -v shellcheck
    need systemd-analyze systemd command -v systemd-analyze
fi
if [[ $purpose == slurm ]]; then
    PATH=$PATH:/usr/sbin
    need MUNGE munge command -v munged
    need "Slurm's controller" slurmctld command -v slurmctld
    need "Slurm's node daemon" slurmd command -v slurmd
    need "Slurm's commands" slurm-client command -v sbatch
fi
if [[ $purpose == hosts ]]; then
    need ip iproute2 command -v ip
fi
install_missing
if [[ $purpose =~ test|lint ]]; then
    install_python_packages
fi
