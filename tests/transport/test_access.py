"""Tokens and TLS."""

import pathlib
import random
import re
import signal
import socket
import ssl
import subprocess
import textwrap
import time

import pytest
from harness import Relay, wait_until
from raw_client import Client, Failure, Result, echo, refusal, session, stand_in
from relay import split_address


def make_identity(folder, name, names="IP:127.0.0.1", signer=None, days=30):
    certificate, key = folder / f"{name}.pem", folder / f"{name}.key"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:P-256", "-nodes", "-days", str(days),
                    "-subj", f"/CN={name}", "-addext",
                    f"subjectAltName={names}", "-out", certificate, "-keyout", key,
                    *(["-CA", signer[0], "-CAkey", signer[1]] if signer else [])],
                   check=True, capture_output=True)
    return certificate, key


@pytest.fixture
def secure(tmp_path):
    certificate, key = make_identity(tmp_path, "server")
    with stand_in("--tls-cert", certificate, "--tls-key", key,
                  env={"FARLIGHT_TOKEN": "sesame"}) as server:
        server.trust = {"tls_ca": certificate, "token": "sesame"}
        yield server


def reload(server, event="reloaded"):
    before = len(server.events(event))
    server.process.send_signal(signal.SIGHUP)
    wait_until(lambda: len(server.events(event)) > before)


def test_only_a_whole_token_admits_and_none_is_shown():
    with stand_in(env={"FARLIGHT_TOKEN": "sesame"}) as server:
        for wrong in (b"", b"sesam", b"sesame2", b"sesame\0", b"x" * 1500):
            assert refusal(server, token=wrong).cause == Failure.CAUSE_REFUSED
        assert refusal(server, status=True).cause == Failure.CAUSE_REFUSED
        assert server.metric("farlight_sessions_started_total") == 0
        assert echo(server.address, token="sesam").result == Result.REFUSED
        assert echo(server.address, token="sesame").result == Result.OK
        assert "sesam" not in server.log() + server.get("/metrics")[1]
        assert b"sesame" not in pathlib.Path(f"/proc/{server.process.pid}/environ").read_bytes()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_both_ends_read_a_token_file_however_it_was_saved(tmp_path, encoding):
    file = tmp_path / "tokens"
    file.write_bytes("# farm\r\n\r\n  sésame\u00a0\r\nother".encode(encoding))
    with stand_in("--token-file", file) as server:
        for token in ("sésame", "other"):
            session(server, token=token.encode()).close()
        assert refusal(server, token=b"# farm").cause == Failure.CAUSE_REFUSED
        assert echo(server.address, token_file=file).result == Result.OK


@pytest.mark.parametrize("content", [None, b"", b" \n", b"#x", b"x" * 1025, b"a\n" * 4097,
                                     b"ab\x01"], ids=range(7))
def test_an_unusable_token_file_never_opens_the_door(tmp_path, content):
    file = tmp_path / "tokens"
    if content is not None:
        file.write_bytes(content)
    with pytest.raises(RuntimeError, match="tokens_unusable"):
        stand_in("--token-file", file)
    with stand_in() as server:
        run = echo(server.address, token_file=file)
    assert run.result == Result.IO and str(file) in run.error


def test_tokens_reload_and_a_bad_file_keeps_the_old_ones(tmp_path):
    file = tmp_path / "tokens"
    file.write_text("old\n")
    with stand_in("--token-file", file) as server, session(server, token=b"old") as client:
        file.write_text("new\n")
        reload(server)
        file.write_text("")
        reload(server, "tokens_unusable")
        assert refusal(server, token=b"old").cause == Failure.CAUSE_REFUSED
        assert refusal(server).cause == Failure.CAUSE_REFUSED
        session(server, token=b"new").close()
        assert client.works()


def test_tls_carries_bulk_and_resumes(secure):
    with Relay(secure.address) as relay:
        relay.cut_after(*random.Random(1).sample(range(5000, 20000000), 20))
        run = echo(relay.address, 150, 900000, **secure.trust)
    assert run.result == Result.OK and run.figures["resumes"] >= 5


def test_the_link_checks_the_certificate_and_the_name(secure, tmp_path):
    stranger, _ = make_identity(tmp_path, "stranger")
    run = echo(secure.address, tls_ca=stranger)
    assert run.result == Result.REFUSED and "not trusted" in run.error
    assert "FARLIGHT_TLS_CA" in run.error
    run = echo(secure.address.replace("127.0.0.1", "localhost"), **secure.trust)
    assert run.result == Result.REFUSED and run.error.endswith("hostname mismatch\n")
    assert echo(secure.address, tls="on").result == Result.REFUSED
    assert echo(secure.address, tls_ca=tmp_path / "missing").result == Result.IO
    assert secure.metric("farlight_sessions_started_total") == 0


def test_certificates_reload(secure, tmp_path):
    make_identity(tmp_path, "server", "DNS:localhost")
    reload(secure)
    assert "IP address mismatch" in echo(secure.address, **secure.trust).error
    by_name = secure.address.replace("127.0.0.1", "localhost")
    assert echo(by_name, **secure.trust).result == Result.OK


def test_each_end_says_when_the_other_disagrees_on_tls(secure):
    run = echo(secure.address, token="sesame")
    assert run.result == Result.REFUSED and "needs TLS" in run.error
    with stand_in() as plain:
        run = echo(plain.address, **secure.trust)
    assert run.result == Result.REFUSED and "does not speak TLS" in run.error


def test_older_tls_is_refused(secure):
    context = ssl.create_default_context(cafile=secure.trust["tls_ca"])
    context.maximum_version = ssl.TLSVersion.TLSv1_2
    with socket.create_connection(split_address(secure.address)) as plain:
        with pytest.raises(ssl.SSLError, match="PROTOCOL_VERSION"):
            context.wrap_socket(plain, server_hostname="127.0.0.1")


def test_a_stranger_gets_only_a_few_kilobytes_of_tls(secure):
    with Client(secure.address) as client:
        start = b"\x01\x01\x00\x00".ljust(10000, b"\0")
        client.send(b"\x16\x03\x01\x27\x10" + start + b"\x16\x03\x01\x27\x10" + bytes(10000))
        assert "too large" in wait_until(lambda: secure.events("refused"))[0]["detail"]


@pytest.mark.parametrize("save", [
    lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    lambda text: text.replace("\n", "\r").encode("utf-8-sig"),
    lambda text: ("Bag Attributes\n" + textwrap.indent(text, "    ")).rstrip().encode(),
    lambda text: text.replace("\n", " \n\n").encode(),
], ids=["Notepad", "old Mac", "pasted from YAML", "pasted from mail"])
def test_both_ends_read_pem_however_it_was_saved(tmp_path, save):
    certificate, key = make_identity(tmp_path, "server")
    both = tmp_path / "both"
    both.write_bytes(save(key.read_text() + certificate.read_text()))
    with stand_in("--tls-cert", both, "--tls-key", both) as server:
        assert echo(server.address, tls_ca=both).result == Result.OK


def test_the_server_sends_its_whole_chain(tmp_path):
    root, root_key = make_identity(tmp_path, "root")
    middle, middle_key = make_identity(tmp_path, "middle", signer=(root, root_key))
    leaf, key = make_identity(tmp_path, "leaf", signer=(middle, middle_key))
    leaf.write_bytes(b"".join(each.read_text().encode("utf-8-sig") for each in (leaf, middle)))
    with stand_in("--tls-cert", leaf, "--tls-key", key) as server:
        assert echo(server.address, tls_ca=root).result == Result.OK


def test_any_certificate_of_the_chain_may_be_the_trusted_one(tmp_path):
    root = make_identity(tmp_path, "root")
    leaf, key = make_identity(tmp_path, "leaf", signer=root)
    sibling, _ = make_identity(tmp_path, "sibling", signer=root)
    with stand_in("--tls-cert", leaf, "--tls-key", key) as server:
        assert echo(server.address, tls_ca=leaf).result == Result.OK
        assert echo(server.address, tls_ca=sibling).result == Result.REFUSED


def test_a_certificate_that_runs_out_is_logged_and_has_a_metric(secure, tmp_path):
    def days_left():
        seconds = secure.metric("farlight_certificate_expiry_timestamp_seconds") - time.time()
        return round(seconds / 86400)

    assert days_left() == 30 and "certificate_" not in secure.log()
    certificate, key = make_identity(tmp_path, "server", days=3)
    reload(secure, "certificate_expiring")
    assert days_left() == 3

    # openssl's own commands do not agree, from release to release, on making one for the past.
    der = ssl.PEM_cert_to_DER_cert(certificate.read_text())
    end = re.findall(rb"\x17\x0d(\d{12}Z)", der)[1]
    certificate.write_text(ssl.DER_cert_to_PEM_cert(der.replace(end, b"200102030405Z")))
    with stand_in("--tls-cert", certificate, "--tls-key", key) as expired:
        assert expired.events("certificate_expired")[0]["not_after"] == "2020-01-02T03:04:05Z"


def test_failed_handshakes_are_counted_and_probes_are_not(secure, tmp_path):
    Client(secure.address).close()
    assert echo(secure.address, tls_ca=make_identity(tmp_path, "stranger")[0]).returncode
    (event,) = wait_until(lambda: secure.events("refused"))
    assert event["reason"] == "tls" and "unknown ca" in event["detail"]
    with Client(secure.address) as client:
        client.send(b"\x09\0")
    wait_until(lambda: secure.metric('farlight_refusals_total{reason="protocol"}') == 1)
    assert secure.metric('farlight_refusals_total{reason="tls"}') == 1


def test_a_wrong_certificate_or_key_is_named(tmp_path):
    certificate, key = make_identity(tmp_path, "one")
    _, other = make_identity(tmp_path, "two")
    cut, locked = tmp_path / "cut", tmp_path / "locked"
    cut.write_text(certificate.read_text()[:300])
    subprocess.run(["openssl", "pkey", "-in", key, "-out", locked, "-aes128", "-passout",
                    "pass:sesame"], check=True)
    for files, complaint in (((certificate, other), "two.key.*not the key"),
                             ((certificate, locked), "locked.*password"),
                             ((key, certificate), "one.key.*no PEM certificate"),
                             ((cut, key), "cut.*damaged")):
        with pytest.raises(RuntimeError, match=f"tls_unusable.*{complaint}"):
            stand_in("--tls-cert", files[0], "--tls-key", files[1])


def test_beyond_loopback_needs_a_token_and_tls(tmp_path):
    alone = ["unshare", "--net", "--map-root-user"]
    if subprocess.run([*alone, "true"], capture_output=True).returncode:
        pytest.skip("a network namespace is needed, to listen beyond loopback unseen")
    certificate, key = make_identity(tmp_path, "server")
    tls, token = ["--tls-cert", certificate, "--tls-key", key], {"FARLIGHT_TOKEN": "sesame"}

    def start(*flags, env=None):
        stand_in("--listen", "0.0.0.0:0", "--admin", "0.0.0.0:0", *flags, env=env,
                 wrapper=alone).stop()

    for flags, env in (([], None), (tls, None), ([], token)):
        with pytest.raises(RuntimeError, match="--insecure"):
            start(*flags, env=env)
    start(*tls, env=token)
    start("--insecure")
