# shellcheck shell=bash
# A Kubernetes cluster of one node, from its real parts, inside the namespaces of apart.sh. The control plane
# listens on loopback, and the node's address is on a link that leads nowhere.

: "${place:?}" "${checkout:?}" "${images:?}"
node=10.88.0.1
export KUBECONFIG=$place/kubeconfig KUBECACHEDIR=$place/cache

start_control_plane() {
    local token
    token=$(openssl rand -hex 16)
    echo "$token,admin,admin,system:masters" >"$place/tokens.csv"
    openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=cluster -addext subjectAltName=IP:127.0.0.1 \
        -keyout "$place/cluster.key" -out "$place/cluster.crt" 2>/dev/null
    kubectl config set-cluster test --server https://127.0.0.1:6443 --certificate-authority "$place/cluster.crt"
    kubectl config set-credentials admin --token "$token"
    kubectl config set-context test --cluster test --user admin
    kubectl config use-context test

    serve etcd --data-dir "$place/etcd"
    # The cache needs a later etcd than conda-forge has.
    serve kube-apiserver --watch-cache=false \
        --etcd-servers http://127.0.0.1:2379 --bind-address 127.0.0.1 --advertise-address "$node" \
        --tls-cert-file "$place/cluster.crt" --tls-private-key-file "$place/cluster.key" \
        --token-auth-file "$place/tokens.csv" --authorization-mode RBAC --service-cluster-ip-range 10.96.0.0/24 \
        --service-account-key-file "$place/cluster.key" --service-account-signing-key-file "$place/cluster.key" \
        --service-account-issuer https://127.0.0.1:6443 --kubelet-preferred-address-types InternalIP
    eventually kubectl get --raw /readyz
    serve kube-controller-manager --kubeconfig "$KUBECONFIG" --secure-port 0 --leader-elect=false \
        --root-ca-file "$place/cluster.crt" --flex-volume-plugin-dir "$place/volume-plugins"
    serve kube-scheduler --kubeconfig "$KUBECONFIG" --secure-port 0 --leader-elect=false
    eventually kubectl get serviceaccount default
}

start_node() {
    local image setting
    ip link add pods up type bridge
    ip address add "$node/24" dev pods
    ip route add default dev pods
    mkdir "$place/cni"
    cat >"$place/cni/pods.conflist" <<END
{"cniVersion": "1.0.0", "name": "pods", "plugins": [{
    "type": "bridge", "bridge": "pods", "isDefaultGateway": true, "hairpinMode": true,
    "ipam": {"type": "host-local", "subnet": "${node%.1}.0/24"}
}]}
END
    cat >"$place/containerd.toml" <<END
version = 2
root = "$place/containerd"
disabled_plugins = ["io.containerd.internal.v1.opt"]
[plugins."io.containerd.grpc.v1.cri"]
sandbox_image = "localhost/pause:latest"
restrict_oom_score_adj = true
cni = {bin_dir = "$checkout/target/conda/lib/cni", conf_dir = "$place/cni"}
END
    serve containerd --config "$place/containerd.toml"
    eventually ctr version
    for image in "$images"/*.tar; do
        ctr --namespace k8s.io images import "$image"
    done

    # The kubelet would change these for the whole machine, so it is given copies.
    for setting in /proc/sys/{kernel/{panic,panic_on_oops,keys/root_max{keys,bytes}},vm/{overcommit_memory,panic_on_oom}}; do
        cat "$setting" >"$place/${setting##*/}"
        mount --bind "$place/${setting##*/}" "$setting"
    done
    cat >"$place/kubelet.yaml" <<END
apiVersion: kubelet.config.k8s.io/v1beta1
kind: KubeletConfiguration
containerRuntimeEndpoint: unix:///run/containerd/containerd.sock
volumePluginDir: $place/volume-plugins
authentication: {anonymous: {enabled: true}, webhook: {enabled: false}}
authorization: {mode: AlwaysAllow}
clusterDNS: [$node]
clusterDomain: cluster.local
resolvConf: ""
cgroupsPerQOS: false
enforceNodeAllocatable: []
failSwapOn: false
# A full disk must cost neither a pod nor an image, which cannot be pulled again.
evictionHard: {memory.available: "0%"}
imageGCHighThresholdPercent: 100
END
    serve kubelet --config "$place/kubelet.yaml" --kubeconfig "$KUBECONFIG" --hostname-override node --node-ip "$node"
    serve kube-proxy --kubeconfig "$KUBECONFIG" --hostname-override node --conntrack-max-per-core 0 --masquerade-all
    eventually kubectl wait --for condition=Ready node/node
}

# name_service SERVICE: in place of CoreDNS, whose image is not to hand.
name_service() {
    serve dnsmasq --no-daemon --conf-file=/dev/null --no-resolv --no-hosts --local=/#/ \
        --host-record="$1.default.svc.cluster.local,$(kubectl get service "$1" --output 'jsonpath={.spec.clusterIP}')"
}
