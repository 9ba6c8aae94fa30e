"""The manifests on a real Kubernetes control plane. It has no node, so its pods never start."""
import contextlib
import json
import os
import secrets
import shutil
import subprocess
import time

import pytest
import yaml

from tools import DEPLOY, attempt, await_success, own_network, run

PROGRAMS = ["etcd", "kube-apiserver", "kube-controller-manager", "kubectl"]
MANIFESTS = DEPLOY / "kubernetes"

pytestmark = pytest.mark.skipif(not all(map(shutil.which, PROGRAMS)),
                                reason=f"needs {', '.join(PROGRAMS)} in PATH")


def write_access(folder, credentials):
    """Writes the API server's list of users, and the configuration of its one user."""
    token = secrets.token_hex(16)
    (folder / "users.csv").write_text(f"{token},admin,1,system:masters\n")
    cluster = {"server": "https://127.0.0.1:6443",
               "certificate-authority": f"{credentials}/tls.crt"}
    (folder / "config").write_text(yaml.safe_dump({
        "apiVersion": "v1", "kind": "Config", "current-context": "test",
        "clusters": [{"name": "test", "cluster": cluster}],
        "users": [{"name": "admin", "user": {"token": token}}],
        "contexts": [{"name": "test", "context": {"cluster": "test", "user": "admin"}}]}))


@pytest.fixture(scope="module")
def kubectl(credentials, tmp_path_factory):
    """The start of a command line for a cluster that admits only "restricted" pods."""
    folder = tmp_path_factory.mktemp("control-plane")
    write_access(folder, credentials)
    run("openssl", "genrsa", "-out", folder / "accounts.key")
    command = ["kubectl", f"--kubeconfig={folder}/config", f"--cache-dir={folder}/cache"]

    with own_network(), contextlib.ExitStack() as cleanup:
        def start(*words):
            log = cleanup.enter_context(open(folder / f"{words[0]}.log", "w"))
            daemon = subprocess.Popen(words, cwd=folder, stdout=log, stderr=log,
                                      env={"PATH": os.environ["PATH"]})
            cleanup.enter_context(daemon)
            cleanup.callback(daemon.kill)

        start("etcd")
        start("kube-apiserver", "--etcd-servers=http://127.0.0.1:2379", "--bind-address=127.0.0.1",
              "--advertise-address=127.0.0.1", "--endpoint-reconciler-type=none",
              f"--tls-cert-file={credentials}/tls.crt", "--token-auth-file=users.csv",
              f"--tls-private-key-file={credentials}/tls.key", "--service-account-issuer=test",
              "--service-account-key-file=accounts.key",
              "--service-account-signing-key-file=accounts.key")
        await_success(*command, "get", "--raw=/readyz", seconds=180)
        start("kube-controller-manager", "--kubeconfig=config", "--leader-elect=false",
              "--secure-port=0", f"--flex-volume-plugin-dir={folder}/plugins")
        await_success(*command, "get", "serviceaccount", "default", seconds=180)
        run(*command, "label", "namespace", "default",
            "pod-security.kubernetes.io/enforce=restricted")
        yield command


def await_items(kubectl, count, *what):
    """The objects that `kubectl get` lists, once the controllers have made as many."""
    deadline = time.monotonic() + 120
    while len(items := json.loads(run(*kubectl, "get", *what, "--output=json"))["items"]) != count:
        assert time.monotonic() < deadline, run(*kubectl, "get", "events")
        time.sleep(0.5)
    return items


def test_the_autoscaler_makes_a_pool_of_two(kubectl, credentials):
    run(*kubectl, "create", "secret", "generic", "farlight", "--from-file", credentials)
    run(*kubectl, "apply", "--warnings-as-errors", "-f", "deployment.yaml", "-f", "service.yaml",
        "-f", "autoscaler.yaml", cwd=MANIFESTS)
    await_items(kubectl, 2, "pods", "--selector=app.kubernetes.io/name=farlight")

    made = json.loads(run(*kubectl, "get", "secret", "farlight", "--output=json"))
    shape = yaml.safe_load((MANIFESTS / "secret.yaml").read_text())
    assert made["data"].keys() >= shape["data"].keys()


def test_the_job_makes_a_pod_for_each_shard(kubectl):
    run(*kubectl, "apply", "--warnings-as-errors", "-f", "job.yaml", cwd=MANIFESTS)
    pods = await_items(kubectl, 8, "pods", "--selector=job-name=farlight-render")
    index = "batch.kubernetes.io/job-completion-index"
    assert sorted(int(pod["metadata"]["annotations"][index]) for pod in pods) == list(range(8))
    render = pods[0]["spec"]["containers"][0]
    assert "--shard=$(JOB_COMPLETION_INDEX)/8" in render["args"]
    assert "JOB_COMPLETION_INDEX" in [variable["name"] for variable in render["env"]]


def test_the_cluster_refuses_a_pod_that_is_not_confined(kubectl):
    refused = attempt(*kubectl, "run", "loose", "--image=localhost/farlight")
    assert refused.returncode != 0 and "violates PodSecurity" in refused.stderr
