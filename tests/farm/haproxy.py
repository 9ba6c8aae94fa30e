#!/usr/bin/python3 -B
"""Renders 200 frames through HAProxy and two servers, and kills the one that is drawing."""

import http.client
import secrets
import socket
from pathlib import Path

from rig import FRAMES, PATIENCE, ROOT, call, isolate, job, pictures, require
from rig import require_same_as_single_run, start, wait_for, write_model

# The servers of deploy/haproxy/haproxy.cfg, which is run as it is shipped.
SERVERS = {"a": "192.0.2.11", "b": "192.0.2.12"}
BALANCER = "192.0.2.10"
MODEL = "ring.obj"


def is_ready(address):
    try:
        connection = http.client.HTTPConnection(address, 7421, timeout=2)
        connection.request("GET", "/readyz")
        return connection.getresponse().status == 200
    except OSError:
        return False


def listens(address):
    with socket.socket() as probe:
        return probe.connect_ex((address, 7420)) == 0


def serves_a_client(address):
    return call("ss", "--no-header", "--tcp", "state", "established", "src", f"{address}:7420")


def start_pool():
    """Gives each server's process by its name."""
    for address in [BALANCER, *SERVERS.values()]:
        call("ip", "address", "add", f"{address}/32", "dev", "lo")
    Path("token").touch(0o600)
    Path("token").write_text(secrets.token_hex(16))
    call(*"openssl req -x509 -newkey ed25519 -noenc -keyout key.pem -out cert.pem".split(),
         "-subj", "/CN=farm", "-addext", f"subjectAltName=IP:{BALANCER}")
    access = "--token-file token --tls-cert cert.pem --tls-key key.pem".split()
    servers = {}
    for name, address in SERVERS.items():
        addresses = ["--listen", f"{address}:7420", "--admin", f"{address}:7421"]
        servers[name] = start(name, "farlightd", *addresses, *access)
        wait_for(f"server {name}", lambda: is_ready(address))
    balancer = start("haproxy", "haproxy", "-db", "-f", ROOT / "deploy/haproxy/haproxy.cfg")
    wait_for("HAProxy", lambda: listens(BALANCER) or balancer.poll())
    require(balancer.poll() is None, "HAProxy did not start")
    return servers


def run(_folder):
    write_model(MODEL)
    servers = start_pool()
    access = ["--server", f"{BALANCER}:7420", "--token-file", "token", "--tls-ca", "cert.pem"]
    render = start("render", "farlight", "render", *job(MODEL, "out"), *access)

    wait_for("the first pictures", lambda: len(pictures("out")) >= 20 or render.poll(), 0.005)
    busy = [name for name, address in SERVERS.items() if serves_a_client(address)]
    require(busy, "no server is drawing")
    servers[busy[0]].kill()
    servers[busy[0]].wait()
    drawn = len(pictures("out"))
    require(drawn < FRAMES / 2, "the job was too far on when the server was killed")
    print(f"killed server {busy[0]} after {drawn} of {FRAMES} frames")

    require(render.wait(PATIENCE) == 0, "farlight render failed")
    down = f"Server farm/{busy[0]} is DOWN"
    wait_for("HAProxy's check to fail", lambda: down in Path("haproxy.log").read_text())
    require_same_as_single_run(MODEL, "out")


if __name__ == "__main__":
    isolate(__doc__, ["farlightd", "haproxy", "openssl", "ss"], run)
