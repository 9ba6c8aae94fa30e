#!/bin/bash
# Tests the container, the Debian packages, the manifests and the README's commands in clean roots.
# It needs root, and hands its arguments to pytest.
#
#     tests/packaging/run.sh [-k EXPRESSION]
set -euo pipefail
cd "$(dirname "$0")"

../../deploy/install-packages.sh roots containers
# An npm from elsewhere conflicts with Debian's.
command -v npm >/dev/null || ../../deploy/install-packages.sh npm

# Debian has no Kubernetes control plane. Without one in PATH, or micromamba, its tests are skipped.
kubernetes=$(realpath -m ../../build/kubernetes)
PATH+=:$kubernetes/bin
if ! command -v kube-apiserver >/dev/null && command -v micromamba >/dev/null; then
    micromamba create --quiet --yes --prefix "$kubernetes" --override-channels \
        --channel conda-forge kubernetes-server kubernetes-client etcd
fi

export PYTHONPATH=$PWD/../support
export CONTAINERS_CONF=${CONTAINERS_CONF:-$PWD/containers.conf}
exec /usr/bin/python3 -B -m pytest -p no:cacheprovider -v -rPs --ignore test_install.py "$@"
