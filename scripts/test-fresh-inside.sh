#!/usr/bin/env bash
# The part of test-fresh.sh that runs inside the new system.
set -euo pipefail

as_user() {
    runuser --user newcomer -- env PATH=/opt/rust/bin:/usr/bin PIP_CERT=/etc/ssl/certs/ca-certificates.crt "$@"
}

timed() {
    local TIMEFORMAT="== $*: %0R s of wall time; %0U s of user and %0S s of system CPU time"
    time as_user "$@"
}

fail() {
    echo "test-fresh: $1" >&2
    exit 1
}

update-ca-certificates >/dev/null
useradd --create-home newcomer
cd ~newcomer
as_user git -c advice.detachedHead=false clone --quiet /opt/evenload.bundle evenload
cd evenload

echo '== Without the right to sudo, the set-up stops with a command for an administrator'
advice=$(as_user make run 2>&1) && fail 'make run passed with no compiler'
echo "$advice"
[[ $advice == *'apt-get install '*' libclang-dev postgresql'* ]] || fail 'it gives no command'
[[ ! -e target ]] || fail 'it began to build'

echo 'newcomer ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/newcomer
if [[ $1 == setup ]]; then
    timed scripts/setup.sh build
    timed scripts/setup.sh test
    [[ -z $(as_user scripts/setup.sh test 2>&1) ]] || fail 'a second set-up still has work to do'
    echo 'The set-up works in a new system.'
    exit
fi

timed make run
certified=$(as_user target/release/evenload sql --format csv "SELECT certified FROM campaigns WHERE campaign = 'proofs'")
[[ $certified == $'certified\n2460' ]] || fail "the suite is not certified: $certified"
timed make test
echo 'In a new system, make run certified 2460 results, and make test passed.'
