"""The image, by itself and as the compose file and the Kubernetes manifests run it."""
import contextlib
import json
import re
import shutil
import socket
import subprocess
import urllib.request
from pathlib import Path

import pytest
import yaml

from processes import children, process_status
from tools import (DEPLOY, PLAIN_SCENE, SCENE, SOURCE, Container, assert_is_picture, attempt,
                   await_success, container, own_network, run)

CONFINED = ["--read-only", "--read-only-tmpfs=false", "--cap-drop=all",
            "--security-opt=no-new-privileges"]


@pytest.fixture(scope="module", autouse=True)
def isolation(image, small_image):
    """Once the images are built, keeps podman's bridge and ports in a network namespace."""
    with own_network():
        yield


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def manifest(name):
    return yaml.safe_load((DEPLOY / "kubernetes" / f"{name}.yaml").read_text())


@pytest.fixture
def client(image, credentials):
    """client(PORT, WORD...) is the command line of a farlight outside the server's container."""
    def command(port, *words):
        return ["podman", "run", "--rm", "--network=host", f"--volume={credentials}:/keys",
                "--env", f"FARLIGHT_SERVER=127.0.0.1:{port}", "--env=FARLIGHT_TLS_CA=/keys/tls.crt",
                "--env=FARLIGHT_TOKEN_FILE=/keys/token", "--entrypoint=farlight", image, *words]
    return command


@pytest.fixture
def assert_serves(client, credentials):
    def check(server, port):
        await_success(*client(port, "status"))
        (credentials / "plain.json").write_text(PLAIN_SCENE)
        for engine in ("native", "osmesa"):
            run(*client(port, "render", "/keys/plain.json", f"--engine={engine}",
                        "--output=/keys/a.png"))
            assert_is_picture(credentials / "a.png")
            (credentials / "a.png").unlink()
        assert_is_confined(server)
        refused = attempt(*client(port, "status", "--token-file=/etc/debian_version"))
        assert refused.returncode == 1 and "token" in refused.stderr
    return check


def assert_is_confined(server):
    process = server.inspect(".State.Pid")
    gateway = process_status(process)
    assert gateway["NSpid"][-1] == "1"
    assert gateway["Uid"] == ["7420"] * 4
    assert int(gateway["CapBnd"][0], 16) == 0
    assert gateway["Seccomp"] == ["2"]
    assert re.search(r"^\S+ / \S+ ro,", Path(f"/proc/{process}/mounts").read_text(), re.MULTILINE)

    # The server warns of each part of the sandbox that it cannot have.
    assert "warning" not in server.log()
    filters = []
    for session in children(process):
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):
            filters.append(int(process_status(session)["Seccomp_filters"][0]))
    assert max(filters) > int(gateway["Seccomp_filters"][0])


def test_the_image_serves_confined_and_stops_cleanly(image, credentials, assert_serves):
    port = free_port()
    with container(*CONFINED, f"--publish=127.0.0.1:{port}:7420",
                   f"--volume={credentials}:/keys:ro", image, "--token-file=/keys/token",
                   "--tls-cert=/keys/tls.crt", "--tls-key=/keys/tls.key") as server:
        assert_serves(server, port)
        run("podman", "healthcheck", "run", server.name)
        run("podman", "stop", "--time=20", server.name)
        assert server.inspect(".State.ExitCode") == "0"


def test_the_image_does_not_serve_without_credentials(image):
    result = attempt("podman", "run", "--rm", "--network=none", image, timeout=60)
    assert result.returncode != 0 and "--insecure" in result.stderr


def test_the_health_check_fails_without_a_server(image):
    with container("--network=none", "--entrypoint=sleep", image, "infinity") as idle:
        assert attempt("podman", "healthcheck", "run", idle.name).returncode == 1


def megabytes(image):
    return int(run("podman", "image", "inspect", "--format={{.Size}}", image)) / 10**6


def test_the_small_image_draws_natively_and_says_what_needs_mesa(base, small_image, client,
                                                                 credentials):
    added = megabytes(small_image) - megabytes(base)
    print(f"The small image adds {added:.1f} MB to its base.")
    assert added <= 20
    port = free_port()
    render = client(port, "render", f"/usr/{SCENE}", "--size=320x180", "--output=/keys/small.png")
    with container(*CONFINED, f"--publish=127.0.0.1:{port}:7420",
                   f"--volume={credentials}:/keys:ro", small_image, "--token-file=/keys/token",
                   "--tls-cert=/keys/tls.crt", "--tls-key=/keys/tls.key") as server:
        server.assert_has_no_mesa()
        assert "assimp" not in server.shell("dpkg-query --show")
        await_success(*client(port, "status"))
        run(*render)
        assert_is_picture(credentials / "small.png")
        run("podman", "healthcheck", "run", server.name)
        refused = attempt(*render, "--engine=osmesa")
        assert refused.returncode == 1 and "Mesa" in refused.stderr


def test_the_image_holds_no_build_tools(base, image):
    print(f"The image has {megabytes(image):.0f} MB, and its base {megabytes(base):.0f} MB.")
    assert run("podman", "run", "--rm", "--network=none", "--entrypoint=find", image, "/usr/bin",
               "-name", "gcc*", "-o", "-name", "cmake", "-o", "-name", "python*") == ""


def test_the_compose_file_serves(image, credentials, assert_serves, tmp_path):
    shutil.copy(DEPLOY / "compose.yaml", tmp_path)
    (tmp_path / "secrets").symlink_to(credentials)
    port, address = free_port(), f"unix://{tmp_path}/podman"
    variables = {"DOCKER_HOST": address, "FARLIGHT_IMAGE": image,
                 "FARLIGHT_PUBLISH": f"127.0.0.1:{port}"}

    def compose(*words):
        return run("/usr/bin/docker-compose", *words, cwd=tmp_path, variables=variables)

    with contextlib.ExitStack() as cleanup:
        engine = cleanup.enter_context(
            subprocess.Popen(["podman", "system", "service", "--time=0", address]))
        cleanup.callback(engine.terminate)
        await_success("test", "-S", tmp_path / "podman")
        cleanup.callback(compose, "down")
        compose("up", "--detach", "--no-build")
        assert_serves(Container(compose("ps", "--quiet")), port)


def test_the_deployment_serves(image, credentials, assert_serves, tmp_path):
    secret, deployment = manifest("secret"), manifest("deployment")
    deployment["metadata"]["name"] = "farlight-test"
    # podman 4.3 does not decode a Secret's base64 for a volume, so it is given the values plain.
    secret["data"] = {name: (credentials / name).read_text() for name in secret["data"]}
    pod = deployment["spec"]["template"]["spec"]
    pod["volumes"][0]["secret"]["secretName"] = "farlight-test"
    server = pod["containers"][0]
    server["image"] = image
    ports = {port["name"]: port for port in server["ports"]}
    for port in ports.values():
        port.update(hostIP="127.0.0.1", hostPort=free_port())
    (tmp_path / "pod.yaml").write_text(yaml.safe_dump(deployment))

    try:
        run("podman", "secret", "create", "farlight-test", "-", input=yaml.safe_dump(secret))
        run("podman", "play", "kube", tmp_path / "pod.yaml")
        running = Container(run("podman", "ps", "-q", "--filter=name=farlight-test.*farlightd"))
        assert_serves(running, ports["farlight"]["hostPort"])
        run("podman", "exec", running.name, *server["livenessProbe"]["exec"]["command"])
        probe = server["readinessProbe"]["httpGet"]
        url = f"http://127.0.0.1:{ports[probe['port']]['hostPort']}{probe['path']}"
        with urllib.request.urlopen(url, timeout=10) as reply:
            assert reply.status == 200
    finally:
        attempt("podman", "play", "kube", "--down", tmp_path / "pod.yaml")
        attempt("podman", "secret", "rm", "farlight-test")
        attempt("podman", "volume", "rm", "farlight-test")


def test_the_pods_of_the_job_render_every_frame_once(image, tmp_path):
    """podman does not run Jobs, so this starts the container once for each index."""
    job = manifest("job")["spec"]
    render = job["template"]["spec"]["containers"][0]
    shutil.copytree(SOURCE / "client/examples/scenes", tmp_path, dirs_exist_ok=True)
    scene = json.loads((tmp_path / "first-light.json").read_text())
    (tmp_path / "scene.json").write_text(json.dumps(scene | {"frames": 2 * job["completions"]}))
    shutil.chown(tmp_path, 7420, 7420)

    for index in range(job["completions"]):
        words = [word.replace("$(JOB_COMPLETION_INDEX)", str(index)) for word in render["args"]]
        run("podman", "run", "--rm", "--network=none", *CONFINED, f"--volume={tmp_path}:/project",
            "--entrypoint", json.dumps(render["command"]), image, *words, "--size=160x90")
        assert len(list(tmp_path.glob("out/*"))) == 2 * (index + 1)
    for picture in tmp_path.glob("out/*"):
        assert_is_picture(picture)
