# shellcheck shell=bash
# What test-install.sh claims of the archive, which is in $unpacked.

: "${place:?}" "${unpacked:?}"
postgres=$unpacked/libexec/evenload/postgres
bundled_version=$(sed -n 's/^postgresql==\([0-9]*\).*/\1/p' scripts/conda/postgres.txt)
ask_version=(sql --format csv "SELECT current_setting('server_version_num')::int / 10000 AS major")

# Each may need glibc 2.28, and nothing else. Only Postgres may load the libraries that come with it.
every_file_fits_old_systems() {
    local file library newest checked=0
    while IFS= read -rd '' file; do
        cmp -s -n 4 "$file" <(printf '\177ELF') || continue
        for library in $(readelf --dynamic "$file" | sed -n 's/.*(NEEDED).*\[\(.*\)\]/\1/p'); do
            [[ $library =~ ^(lib(c|m|dl|pthread|resolv|rt|util)|ld-linux[-a-z0-9_]*)\.so\.[0-9]$ ]] ||
                [[ $file == "$postgres"/* && -f $postgres/lib/$library ]] || fail "$file needs $library"
        done
        newest=$({ echo GLIBC_2.28 && readelf --wide --version-info "$file" | sed -n '/^Version needs/,$p'; } |
            grep -oE '\bGLIBC_[A-Z0-9_.]+' | sort -V | tail -n 1)
        [[ $newest == GLIBC_2.28 ]] || fail "$file needs $newest"
        checked=$((checked + 1))
    done < <(find "$unpacked" -type f -print0)
    ((checked > 20)) || fail "only $checked programs and libraries were found"
    echo "None of the $checked programs and libraries needs more than glibc 2.28"
}

the_binary_alone_finds_no_postgres() {
    install -D "$unpacked/bin/evenload" "$place/alone/bin/evenload"
    refuses 'micromamba create -p ~/postgres -c conda-forge postgresql' as_user "$place/alone/bin/evenload" doctor
}

its_postgres_has_time_zones_encodings_and_backups() {
    local psql=(evenload database -- psql --no-align --tuples-only --command)
    prints '2020-07-01 14:00:00' as_user "${psql[@]}" "SELECT '2020-07-01 12:00Z' AT TIME ZONE 'Europe/Rome'"
    prints $'\xfc' as_user evenload database -- env PGCLIENTENCODING=LATIN1 psql -Atc 'SELECT chr(252)'
    as_user evenload database -- pg_dump --format custom --file backup.dump
    as_user evenload database --data-dir restored --no-migrate -- \
        pg_restore --no-owner --single-transaction --dbname postgres backup.dump
    prints "$(as_user evenload report paper)" as_user evenload report --data-dir restored paper
}

# The other version is the oldest that evenload takes, installed as the messages advise.
a_data_folder_stays_with_its_major_version() {
    local alone=$place/alone/bin/evenload with_both="PATH=$place/14/bin:$place/bin:/usr/bin:/bin"
    micromamba create --yes --quiet -p "$place/14" -c conda-forge postgresql=14
    prints $'major\n14' as_user "EVENLOAD_POSTGRES_BIN=$place/14/bin" "$alone" "${ask_version[@]}" --data-dir old
    refuses 'Postgres 14 made its data' as_user evenload "${ask_version[@]}" --data-dir old
    prints $'major\n14' as_user "$with_both" evenload "${ask_version[@]}" --data-dir old
    prints "$(as_user "$place/14/bin/pg_dump" --version)" \
        as_user "$with_both" evenload database --data-dir old -- pg_dump --version

    prints $'major\n'"$bundled_version" as_user "$with_both" evenload "${ask_version[@]}" --data-dir new
    refuses "postgresql=$bundled_version" as_user "$with_both" "$alone" "${ask_version[@]}" --data-dir new
    prints $'major\n'"$bundled_version" as_user evenload "${ask_version[@]}" --data-dir new
}

a_path_that_initdb_cannot_take_is_named() {
    cp -al "$unpacked" "$place/\$5"
    refuses 'move evenload to a path with none of' as_user "$place/\$5/bin/evenload" doctor --data-dir odd
}

# Root runs Postgres as another user, and must not run what another user has put near the binary.
root_runs_it_only_where_that_is_safe() {
    local ask=("${ask_version[@]}" --data-dir "$place/roots")
    mkdir -m 700 "$place/closed"
    cp -al "$unpacked" "$place/closed/evenload"
    refuses 'install it in a place such as /opt' "$place/closed/evenload/bin/evenload" "${ask[@]}"
    prints $'major\n'"$bundled_version" "$unpacked/bin/evenload" "${ask[@]}"
    cp -al "$unpacked/libexec" "$place/alone/"
    chown nobody "$place/alone/libexec"
    refuses 'was not found' "$place/alone/bin/evenload" "${ask[@]}"
}
