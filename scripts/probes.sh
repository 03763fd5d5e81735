# shellcheck shell=bash
# The probes of setup.sh. Each tries the thing itself, in the folder $scratch, and fails with a last
# line that says why. A file of the right name proves nothing.

: "${scratch:?}"

# at_least OLDEST COMMAND...: the first version number that COMMAND prints is OLDEST or later.
at_least() {
    local output version
    output=$("${@:2}") || return
    version=$(grep -oE '[0-9]+(\.[0-9]+)*' <<<"$output" | head -n 1)
    if [[ -z $version || $(printf '%s\n' "$1" "$version" | sort -V | head -n 1) != "$1" ]]; then
        echo "${2##*/} is version ${version:-unknown}, and $1 or later is needed"
        return 1
    fi
}

has_rust() {
    local oldest
    oldest=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
    at_least "$oldest" cargo --version && at_least "$oldest" "${RUSTC:-rustc}" --version
}

# Rust links through the C compiler, and so needs the C library's development files too.
links_rust() {
    "${RUSTC:-rustc}" -o "$scratch/rust" - <<<'fn main() {}' && "$scratch/rust"
}

# CC and CXX may hold several words, as in `ccache g++`.
compile() {
    local compiler
    read -ra compiler <<<"$1"
    "${compiler[@]}" "${@:2}"
}

compiles_cxx() {
    compile "${CXX:-c++}" -std=c++11 -pthread -x c++ -o "$scratch/cxx" - <<'END' && "$scratch/cxx"
#include <thread>
int main() { std::thread([] {}).join(); }
END
}

runs_make() {
    make -s -f - <<<'all: ; @true'
}

# The file that bindgen will load: of those in its search path, the first with the highest version.
bindgens_libclang() {
    local folders=() path folder file version
    if [[ -f ${LIBCLANG_PATH:-} ]]; then
        echo "$LIBCLANG_PATH"
        return
    elif [[ -n ${LIBCLANG_PATH:-} ]]; then
        folders=("$LIBCLANG_PATH")
    else
        path=$("${LLVM_CONFIG_PATH:-llvm-config}" --prefix 2>/dev/null) && folders=("$path"/{bin,lib,lib64})
        IFS=: read -ra path <<<"${LD_LIBRARY_PATH:-}:${LIBRARY_PATH:-}"
        folders+=("${path[@]}" /usr/local/llvm*/lib* /usr{/local,}/lib*{/*/*,/*,})
    fi
    for folder in "${folders[@]}"; do
        [[ -d $folder ]] || continue
        for file in "$folder"/libclang{.so,-*.so,.so.*,-*.so.*}; do
            # libclang-cpp is Clang's C++ interface, which has none of libclang's functions.
            [[ -f $file && ${file##*/} != *-cpp.* ]] || continue
            version=${file##*/libclang}
            version=${version#.so}
            printf '%s\t%s\n' "0${version#[-.]}" "$file"
        done
    done | sort --stable --key 1,1Vr | sed -n '1s/.*\t//p'
}

# It must parse a standard header, for which it needs its own headers too.
loads_libclang() {
    local library
    library=$(bindgens_libclang)
    if [[ -z $library ]]; then
        echo "there is no libclang.so${LIBCLANG_PATH:+ in LIBCLANG_PATH, which is $LIBCLANG_PATH}"
        return 1
    fi
    printf '#include <%s.h>\n' stddef stdint stdio >"$scratch/headers.h"
    compile "${CC:-cc}" -Wall -o "$scratch/libclang" scripts/probe-libclang.c -ldl &&
        "$scratch/libclang" "$library" "$scratch/headers.h"
}

# It looks where the embedded database does: see embedded/src/programs.rs.
runs_postgres() {
    local folders bin cause='no folder has both initdb and postgres'
    IFS=: read -ra folders <<<"$PATH"
    folders+=(/usr/lib/postgresql/*/bin /usr/pgsql-*/bin /usr/local/pgsql/bin)
    [[ -z ${EVENLOAD_POSTGRES_BIN:-} ]] || folders=("$EVENLOAD_POSTGRES_BIN")
    for bin in "${folders[@]}"; do
        [[ -f $bin/initdb && -f $bin/postgres ]] || continue
        bin=$(dirname "$(realpath "$bin/postgres")")
        cause=$(for program in postgres initdb "$@"; do at_least 14 "$bin/$program" --version || exit; done 2>&1) &&
            return
    done
    echo "$cause${EVENLOAD_POSTGRES_BIN:+ (EVENLOAD_POSTGRES_BIN is $EVENLOAD_POSTGRES_BIN)}"
    return 1
}

has_font() {
    [[ $(fc-list "$1") ]] || { echo "fontconfig has no $1" && return 1; }
}

compiles_latex() {
    printf '%s\n' '\documentclass{article}\usepackage{geometry}\begin{document}x\end{document}' \
        >"$scratch/probe.tex"
    pdflatex -interaction=batchmode -halt-on-error -output-directory "$scratch" "$scratch/probe.tex"
}

# Debian's Python has the module venv without what it needs to install pip.
has_python() {
    at_least 3.11 python3 --version && python3 -m ensurepip --version
}
