# shellcheck shell=sh disable=SC2154
# Runs on a host of --ssh, after a line that sets `system`, `digest`, `size` and `subcommand`. It copies evenload
# from standard input unless the host has it, and runs it.
fail() {
    echo "$*" >&2
    exit 1
}

is_whole() {
    [ -x "$1" ] && [ "$(sha256sum <"$1")" = "$digest  -" ]
}

[ "$(uname -sm)" = "$system" ] || fail "it is $(uname -sm), and this evenload is built for $system"
folder=${XDG_CACHE_HOME:-$HOME/.cache}/evenload/$digest
if ! is_whole "$folder/evenload"; then
    (umask 077 && mkdir -p "$folder") && draft=$(mktemp "$folder/draft.XXXXXX") || exit 1
    trap 'rm -f "$draft"' EXIT
    printf '\n%s\n' evenload-wants-program
    head -c "$size" >"$draft" && chmod 700 "$draft" || exit 1
    is_whole "$draft" || fail "the copy of evenload in $folder is damaged, or programs cannot be run from there"
    mv -f "$draft" "$folder/evenload" || exit 1
fi
exec "$folder/evenload" "$subcommand"
