#!/usr/bin/env bash
# Runs deploy/kubernetes through a campaign and an upgrade, on a cluster of its own.
set -euo pipefail
# shellcheck source=tests/containers/apart.sh
source "$(dirname "$0")/apart.sh"
# shellcheck source=tests/containers/cluster.sh
source tests/containers/cluster.sh

evenload() {
    kubectl exec deploy/evenload-coordinator -- evenload "$@"
}

rolls_out() {
    kubectl rollout status --timeout 5m "deploy/$1" ||
        fail "$1 did not start" "$(kubectl describe pods)" "$(kubectl logs "deploy/$1")"
}

start_postgres() {
    kubectl create namespace database
    eventually kubectl --namespace database run postgres --env POSTGRES_USER=evenload --env POSTGRES_PASSWORD=secret \
        --image "$(sed -n 's/^    image: \(postgres:.*\)/\1/p' deploy/compose.yaml)" -- -c ssl=on
    eventually kubectl --namespace database exec postgres -- pg_isready --host 127.0.0.1
    database=postgres://evenload:secret@$(kubectl --namespace database get pod postgres --output 'jsonpath={.status.podIP}')/evenload
}

# As docs/guide/containers.md has it.
make_secrets() (
    cd "$place"
    openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 365 -subj /CN=evenload \
        -addext subjectAltName=DNS:evenload,DNS:localhost -addext basicConstraints=critical,CA:FALSE \
        -keyout tls.key -out tls.crt 2>/dev/null
    openssl rand -hex 32 >admin.token
    openssl rand -hex 32 >worker.token
    kubectl create secret tls evenload-tls --cert tls.crt --key tls.key
    kubectl create secret generic evenload-tokens --from-file admin.token --from-file worker.token
    kubectl create secret generic evenload-database --from-literal "url=$database"
)

# The API server reports changes to pods in their order. Each pod's template has a hash, which tells old from new.
# shellcheck disable=SC2016
old_and_new_coordinators_never_run_together() {
    local changes=$place/changes
    kubectl get pods --selector app.kubernetes.io/component=coordinator --watch --output \
        'jsonpath={.metadata.name} {.metadata.labels.pod-template-hash} {.status.phase}{"\n"}' >"$changes" &
    eventually prints 2 grep --count Running "$changes"
    kubectl rollout restart deploy/evenload-coordinator
    rolls_out evenload-coordinator
    eventually awk 'NR == 1 { old = $2 } $2 != old { exit found = 1 } END { exit !found }' "$changes"
    prints $'Succeeded\nSucceeded' awk 'NR == 1 { old = $2 } $2 != old { exit } { phase[$1] = $3 }
        END { for (pod in phase) print phase[pod] }' "$changes"
}

start_control_plane
start_node
start_postgres
make_secrets
kubectl label namespace default pod-security.kubernetes.io/{enforce,warn}=restricted
# The manifests ask for ten CPUs, which a test machine may lack. So no pod runs until the requests are lowered.
kubectl cordon node
kubectl apply --validate=strict --warnings-as-errors --filename deploy/kubernetes
name_service evenload
kubectl scale deploy/evenload-{coordinator,worker} --replicas 0
kubectl set resources deploy/evenload-{coordinator,worker} --requests cpu=10m,memory=10Mi
eventually prints '' kubectl get pods --output name
kubectl scale deploy/evenload-{coordinator,worker} --replicas 2
kubectl uncordon node
rolls_out evenload-coordinator
rolls_out evenload-worker
has_workers 2
certifies_a_campaign first

old_and_new_coordinators_never_run_together
certifies_a_campaign second
# Their control groups would outlive the namespaces.
kubectl delete --filename deploy/kubernetes --cascade=foreground
kubectl --namespace database delete pod postgres
echo 'Kubernetes ran a campaign, stopped both coordinators before it started new ones, and ran another.'
