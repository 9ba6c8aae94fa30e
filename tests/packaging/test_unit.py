"""The systemd unit, as the server's package installs it, under a systemd in a container."""
import pytest

from tools import INSTALL, await_success, clean_root, container, run

# As docs/deploy.md has it.
OPEN_TO_THE_NETWORK = """
groupadd --system farlight-keys
install -d -m 750 -g farlight-keys /etc/farlight
install -m 640 -g farlight-keys -t /etc/farlight /keys/{token,tls.crt,tls.key}
mkdir /etc/systemd/system/farlightd.service.d
cat >/etc/systemd/system/farlightd.service.d/override.conf <<END
[Service]
SupplementaryGroups=farlight-keys
END
cat >/etc/default/farlightd <<END
FARLIGHT_LISTEN=0.0.0.0:7420
FARLIGHT_TOKEN_FILE=/etc/farlight/token
FARLIGHT_TLS_CERT=/etc/farlight/tls.crt
FARLIGHT_TLS_KEY=/etc/farlight/tls.key
END
systemctl daemon-reload
systemctl restart farlightd
"""


@pytest.fixture(scope="module")
def host(base, packages, credentials):
    with clean_root(base, f"--volume={packages}:/packages:ro") as root:
        root.shell(f"{INSTALL} --no-install-recommends systemd libosmesa6 /packages/farlight-*.deb")
        installed = run("podman", "commit", "--quiet", root.name)
    # systemd needs these capabilities to give the unit its mount and user namespaces.
    with container("--systemd=always", "--cap-add=SYS_ADMIN,SYS_PTRACE", "--network=none",
                   f"--volume={credentials}:/keys:ro", installed, "/lib/systemd/systemd") as booted:
        await_success("podman", "exec", booted.name, "systemctl", "is-active", "multi-user.target")
        yield booted
    run("podman", "rmi", installed)


def await_status(host, *flags):
    return await_success("podman", "exec", host.name, "farlight", "status", *flags)


def test_the_package_does_not_start_the_unit(host):
    assert host.shell("systemctl show --value -p UnitFileState farlightd") == "disabled"


def test_systemd_analyze_approves(host):
    assert host.shell("systemd-analyze verify --man=no farlightd.service 2>&1") == ""
    print(host.shell("systemd-analyze security --offline=true --threshold=20 "
                     "/usr/lib/systemd/system/farlightd.service | grep Overall"))


def test_the_unit_serves_on_loopback_and_stops_cleanly(host, tmp_path):
    host.shell("systemctl enable --now farlightd")
    assert "unprivileged, landlock, seccomp" in await_status(host)
    for engine in ("native", "osmesa"):
        host.assert_renders(engine, tmp_path, "FARLIGHT_SERVER=127.0.0.1:7420 farlight")
    host.shell("systemctl stop farlightd")
    assert host.shell("systemctl show --value -p Result farlightd") == "success"


def test_the_unit_takes_credentials_and_reloads_them(host):
    host.shell(OPEN_TO_THE_NETWORK)
    await_status(host, "--tls-ca=/keys/tls.crt", "--token-file=/keys/token")
    host.shell("echo a-token-of-more-than-16-bytes | tee /root/token >>/etc/farlight/token;"
               "systemctl reload farlightd")
    await_status(host, "--tls-ca=/keys/tls.crt", "--token-file=/root/token")
