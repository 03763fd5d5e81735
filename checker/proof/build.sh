#!/usr/bin/env bash
# Checks the proofs, and builds the checker that is extracted from them as FOLDER/evenload-check.
set -euo pipefail
folder=${1:?usage: build.sh FOLDER}
mkdir -p "$folder/build"
rm -f "$folder/evenload-check"
cp -p "$(dirname "$0")"/*.{v,ml} "$folder/build"
cd "$folder/build"

coq_makefile -Q . Evenload -o Makefile ./*.v
make --silent --jobs "$(nproc)" Fewest.vo

theorems=$(grep -c '^Print Assumptions' Extract.v)
coqc -Q . Evenload Extract.v >assumptions.txt
if [[ $(grep -cx 'Closed under the global context' assumptions.txt) != "$theorems" ]]; then
    cat assumptions.txt >&2
    echo 'A theorem rests on an axiom, or on a proof that is admitted.' >&2
    exit 1
fi
coqchk -silent -Q . Evenload Evenload.Fewest

compile=(ocamlfind ocamlopt -package 'zarith,yojson,unix' -inline 100)
"${compile[@]}" -w -a -c proved.mli proved.ml
"${compile[@]}" -w +a-4-40-41-42-44-45-70 -warn-error +a -strict-sequence -linkpkg proved.cmx \
    read.ml steps.ml line.ml main.ml -o ../evenload-check
