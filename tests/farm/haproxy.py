#!/usr/bin/python3 -B
"""Renders 200 frames through HAProxy and two servers, twice: once the balancer is killed and
started again, and once the server that is drawing is killed."""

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
    return servers


def start_balancer():
    balancer = start("haproxy", "haproxy", "-db", "-f", ROOT / "deploy/haproxy/haproxy.cfg")
    wait_for("HAProxy", lambda: listens(BALANCER) or balancer.poll())
    require(balancer.poll() is None, "HAProxy did not start")
    return balancer


def start_render(port, folder):
    """Gives the process once it has saved its first pictures."""
    access = ["--server", f"{BALANCER}:{port}", "--token-file", "token", "--tls-ca", "cert.pem"]
    render = start(folder, "farlight", "render", *job(MODEL, folder), *access)
    wait_for("the first pictures", lambda: len(pictures(folder)) >= 20 or render.poll(), 0.005)
    return render


def kill(name, process, folder):
    process.kill()
    process.wait()
    drawn = len(pictures(folder))
    require(drawn < FRAMES / 2, f"the job was too far on when {name} was killed")
    print(f"killed {name} after {drawn} of {FRAMES} frames")


def finish(render, folder):
    require(render.wait(PATIENCE) == 0, "farlight render failed")
    times = sorted(picture.stat().st_mtime for picture in pictures(folder))
    pause = max(later - earlier for earlier, later in zip(times, times[1:]))
    print(f"the longest pause between two pictures was {pause:.2f} s")
    require_same_as_single_run(MODEL, folder)


def lose_the_balancer():
    balancer = start_balancer()
    render = start_render(7422, "resumed")
    kill("HAProxy", balancer, "resumed")
    start_balancer()
    finish(render, "resumed")
    events = "".join(Path(f"{name}.log").read_text() for name in SERVERS)
    require(events.count("session_started") == 1 and "session_resumed" in events,
            "the session was not resumed")


def lose_a_server(servers):
    render = start_render(7420, "moved")
    busy = [name for name, address in SERVERS.items() if serves_a_client(address)]
    require(len(busy) == 1, f"the servers that are drawing are {busy}")
    kill(f"server {busy[0]}", servers[busy[0]], "moved")
    finish(render, "moved")
    down = f"Server farm/{busy[0]} is DOWN"
    wait_for("HAProxy's check to fail", lambda: down in Path("haproxy.log").read_text())


def run(_folder):
    write_model(MODEL)
    servers = start_pool()
    lose_the_balancer()
    lose_a_server(servers)


if __name__ == "__main__":
    isolate(__doc__, ["farlightd", "haproxy", "openssl", "ss"], run)
