#!/usr/bin/env bash
# Makes sure of everything that a purpose needs, before any long compile. With apt it installs what is
# missing, or prints the command for an administrator; elsewhere it names what is missing.
set -euo pipefail
cd "$(dirname "$0")/.."

# The one list of what evenload needs: need WHAT "DEBIAN PACKAGES" PROBE...
needs_of_compile() {
    need 'a C compiler and linker' 'gcc libc6-dev' links_rust
    need 'a C++ compiler' g++ compiles_cxx
    need make make runs_make
    need CMake cmake at_least 3.15 "${CMAKE:-cmake}" --version
    need libclang libclang-dev loads_libclang
}

needs_of_build() {
    needs_of_compile
    need Postgres postgresql runs_postgres
}

needs_of_test() {
    needs_of_build
    need "Postgres's clients" postgresql-client runs_postgres psql pg_dump pg_restore
    need Chromium chromium at_least 100 chromium --version
    need 'the DejaVu fonts' 'fontconfig fonts-dejavu-core' has_font 'DejaVu Sans'
    need LaTeX texlive-latex-base compiles_latex
    need nginx nginx-light nginx -v
    need PgBouncer pgbouncer at_least 1.18 pgbouncer --version
    need OpenSSL openssl openssl version
    need_ssh
    need_python test
}

needs_of_lint() {
    needs_of_compile
    need 'rustfmt (rustup component add rustfmt)' '' cargo fmt --version
    need 'clippy (rustup component add clippy)' '' cargo clippy --version
    need ShellCheck shellcheck at_least 0.8 shellcheck --version
    need systemd-analyze systemd at_least 247 systemd-analyze --version
    need git git git --version
    need Node.js nodejs at_least 16.20 node --version
    need npm npm npm --version
    need_python test lint python
    node_tools=(typescript@7.1.2)
    tools=(cargo-semver-checks@0.51.0)
}

needs_of_dist() {
    needs_of_compile
    need readelf binutils readelf --version
    need_micromamba
    need_python dist
}

needs_of_python() {
    need 'a C compiler and linker' 'gcc libc6-dev' links_rust
    need git git git --version
    need_python python
}

needs_of_bench() {
    needs_of_build
    need_python bench
}

# OR-Tools needs another protobuf than the tests' gRPC client does, so these have a folder of their own.
needs_of_solvers() {
    needs_of_build
    venv=target/solvers
    need_python solvers
}

needs_of_proof() {
    need 'a C compiler and linker' 'gcc libc6-dev' links_rust
    need make make runs_make
    need Coq coq at_least 8.16 coqc --version
    need OCaml 'ocaml ocaml-findlib' at_least 4.13 ocamlfind ocamlopt -version
    need Zarith libzarith-ocaml-dev ocamlfind query zarith
    need Yojson libyojson-ocaml-dev ocamlfind query yojson
}

needs_of_slurm() {
    needs_of_build
    need MUNGE munge munged --version
    need "Slurm's controller" slurmctld slurmctld -V
    need "Slurm's node daemon" slurmd slurmd -V
    # Without a cluster's configuration it does not even give its version.
    need "Slurm's commands" slurm-client command -v sbatch
}

needs_of_hosts() {
    needs_of_build
    need ip iproute2 ip -V
    need_ssh
}

needs_of_fresh() {
    need mmdebstrap mmdebstrap mmdebstrap --version
    need 'the Debian keyring' debian-archive-keyring test -s /usr/share/keyrings/debian-archive-keyring.gpg
}

needs_of_containers() {
    needs_of_fresh
    needs_of_compile
    need ip iproute2 ip -V
    need iptables iptables iptables --version
    need OpenSSL openssl openssl version
    need containerd containerd at_least 1.6 containerd --version
    need "Podman's name server" aardvark-dns /usr/lib/podman/aardvark-dns --version
    need dnsmasq dnsmasq-base dnsmasq --version
    need_micromamba
    conda_packages=scripts/conda/containers.txt
}

need() {
    local output
    output=$("${@:3}" 2>&1) && return
    output=${output##*$'\n'}
    # The shell's own complaints start with the place in this script.
    lacking+=("$1: ${output#*.sh: line *: }")
    read -ra output <<<"$2"
    packages+=("${output[@]}")
}

need_ssh() {
    need ssh openssh-client ssh -V
    # Before version 9 it has no flag that prints its version.
    need sshd openssh-server command -v sshd
}

# need_python NAME...: the packages of each scripts/requirements/NAME.txt, in target/venv.
need_python() {
    need 'Python with venv' python3-venv has_python
    requirements=("$@")
}

need_micromamba() {
    need "micromamba (one file that needs no root; see Installation in mamba's manual)" '' micromamba --version
}

probe() {
    lacking=() packages=() requirements=() tools=() node_tools=() conda_packages=
    "needs_of_$purpose"
}

stop() {
    printf '%s\n' "$@" >&2
    exit 1
}

install_packages() {
    local as_root=() install=(apt-get install -y --no-install-recommends "${packages[@]}")
    command -v apt-get >/dev/null || stop "Please install these. Debian's packages are: ${packages[*]}"
    if [[ $(id -u) != 0 ]]; then
        sudo -n true 2>/dev/null || { [[ -t 0 ]] && sudo -v 2>/dev/null; } ||
            stop 'Installing these needs root, and sudo does not give it. Ask an administrator to run:' \
                '' "    apt-get update && ${install[*]}"
        as_root=(sudo --preserve-env='http_proxy,https_proxy')
    fi
    echo "Installing ${packages[*]}" >&2
    if ! {
        # One broken source in apt's list need not stop the others from serving.
        "${as_root[@]}" apt-get update || true
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive "${install[@]}" -o DPkg::Lock::Timeout=300
    } >"$scratch/apt.log" 2>&1; then
        stop "$(tail -n 20 "$scratch/apt.log")" 'apt could not install them.'
    fi
}

install_python_packages() {
    local name file
    # A moved checkout or an upgraded Python leaves a folder whose programs no longer run.
    "$venv/bin/pip" --version >/dev/null 2>&1 || python3 -m venv --clear "$venv"
    for name in "${requirements[@]}"; do
        file=scripts/requirements/$name.txt
        cmp -s "$file" "$venv/$name.txt" && continue
        echo "Installing $file into $venv" >&2
        "$venv/bin/pip" install --quiet --disable-pip-version-check --no-compile -r "$file"
        cp "$file" "$venv/"
    done
}

# Unoptimised, they build in a third of the time. Cargo passes over those that are there already.
install_rust_tools() {
    env -u CARGO_TARGET_DIR CARGO_PROFILE_DEV_DEBUG=false PATH="$PWD/target/tools/bin:$PATH" \
        cargo install --quiet --locked --debug --root target/tools "${tools[@]}"
}

install_conda_packages() {
    cmp -s "$conda_packages" target/conda/packages.txt && return
    echo "Installing $conda_packages into target/conda" >&2
    micromamba create --yes --quiet --override-channels --channel conda-forge --prefix "$PWD/target/conda" \
        --file "$conda_packages"
    cp "$conda_packages" target/conda/packages.txt
}

install_node_tools() {
    npm ls --prefix target/node --offline "${node_tools[@]}" >/dev/null 2>&1 && return
    echo "Installing ${node_tools[*]} into target/node" >&2
    npm install --prefix target/node --save-exact --ignore-scripts --no-audit --no-fund --loglevel error \
        "${node_tools[@]}" >/dev/null
}

purpose=${1:-build} venv=target/venv
if ! declare -F "needs_of_$purpose" >/dev/null; then
    echo "usage: $0 [$(compgen -A function needs_of_ | sed 's/needs_of_//' | paste -sd '|')]" >&2
    exit 2
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
PATH=$PATH:/usr/sbin
# shellcheck source=scripts/probes.sh
source scripts/probes.sh

cause=$(has_rust 2>&1) ||
    stop "Rust: ${cause#*.sh: line *: }" "Install it from https://rustup.rs, or run 'rustup update'."
probe
if ((${#lacking[@]})); then
    printf '%s\n' 'This machine lacks:' "${lacking[@]/#/  }" >&2
    ((${#packages[@]})) || exit 1
    install_packages
    probe
    ((${#lacking[@]} == 0)) || stop 'Even with those packages, this machine lacks:' "${lacking[@]/#/  }"
fi
((${#requirements[@]} == 0)) || install_python_packages
[[ -z $conda_packages ]] || install_conda_packages
((${#node_tools[@]} == 0)) || install_node_tools
((${#tools[@]} == 0)) || install_rust_tools
