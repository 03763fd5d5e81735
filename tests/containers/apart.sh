# shellcheck shell=bash
# Sourced first by each script here. It starts the script again in namespaces of its own, with empty folders
# where the container tools keep their state. So it sees no engine or cluster of this machine, and every mount
# and process ends with it. It has no network but loopback, unless the script has set `online`.

if [[ -z ${place:-} || $$ != 1 ]]; then
    ((EUID == 0)) || { echo "$0 needs root" >&2 && exit 2; }
    place=$(mktemp -d /var/tmp/evenload-containers.XXXXXX)
    trap 'rm -rf --one-file-system "$place"' EXIT
    [[ -n ${online:-} ]] && network=() || network=(--net)
    place=$place unshare --mount --pid --ipc --uts "${network[@]}" --mount-proc --fork --kill-child "$0" "$@"
    exit
fi

cd "$(dirname "$0")/../.." || exit
checkout=$PWD
export PATH=$checkout/target/conda/bin:$PATH:/usr/sbin images=$checkout/target/images
unset CONTAINER_HOST CONTAINER_CONNECTION DOCKER_CONTEXT
# shellcheck source=scripts/expect.sh
source scripts/expect.sh

# The list of name servers is often a link into /run.
name_servers=$(realpath /etc/resolv.conf)
cp "$name_servers" "$place/resolv.conf"
for folder in /run /dev/shm /var/log /var/lib/{containers,kubelet,cni}; do
    mkdir -p "$folder" "$place/state$folder"
    mount --bind "$place/state$folder" "$folder"
done
[[ -e $name_servers ]] || install -D "$place/resolv.conf" "$name_servers"
[[ -n ${online:-} ]] || ip link set lo up

export CONTAINERS_CONF_OVERRIDE=$place/containers.conf PODMAN_IGNORE_CGROUPSV1_WARNING=yes
cat >"$CONTAINERS_CONF_OVERRIDE" <<END
[containers]
# Podman would raise these, which root may not do inside a container of CI.
default_ulimits = ["nofile=1024:$(ulimit -Hn)", "nproc=4096:4096"]
[engine]
cgroup_manager = "cgroupfs"
events_logger = "file"
helper_binaries_dir = ["$checkout/target/conda/lib/podman", "/usr/lib/podman"]
[network]
network_backend = "netavark"
network_config_dir = "$place/networks"
firewall_driver = "iptables"
END

install -D target/conda/etc/containers/policy.json "$place/.config/containers/policy.json"
podman() {
    HOME=$place command podman "$@"
}

# serve COMMAND...: starts a server. The script fails if it ends, and shows its log at any failure.
serve() {
    { "$@" >"$place/$1.log" 2>&1 || echo "$1 has ended" >&2; kill -USR1 $$; } &
}
trap 'exit 1' USR1
trap '(($? == 0)) || find "$place" -maxdepth 1 -name "*.log" -exec tail -v -n 10 {} + >&2' EXIT

# These two use the script's function `evenload`, which runs a command beside the coordinator.
has_workers() {
    eventually prints $'count\n'"$1" evenload sql --format csv "SELECT count(*) FROM workers WHERE state = 'active'"
}

certifies_a_campaign() {
    evenload campaign create "$1" --methods bnb --per-cell 1 --time-limit 60s
    eventually prints $'left\n0' evenload sql --format csv "SELECT tasks - certified AS left FROM campaigns WHERE campaign = '$1'"
    evenload campaign status "$1"
}
