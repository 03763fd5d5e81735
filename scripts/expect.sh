# shellcheck shell=bash
# What the tests in shell assert with.

fail() {
    printf '%s\n' "FAILED: $1" "${@:2}" >&2
    exit 1
}

# prints TEXT COMMAND...: it succeeds, and its output is TEXT.
prints() {
    local output
    output=$("${@:2}") || fail "${*:2}"
    [[ $output == "$1" ]] || fail "${*:2}" "It should print: $1" "It printed: $output"
}

# refuses WORDS COMMAND...: it fails, and WORDS are among what it says.
refuses() {
    local output
    ! output=$("${@:2}" 2>&1) || fail "${*:2}" "It should fail, and printed: $output"
    [[ $output == *"$1"* ]] || fail "${*:2}" "It should say: $1" "It said: $output"
}

# eventually COMMAND...: it succeeds within five minutes of trying.
eventually() {
    local output end=$((SECONDS + 300))
    until output=$("$@" 2>&1); do
        ((SECONDS < end)) || fail "$*" "It never succeeded, and last said: $output"
        sleep 0.5
    done
}
