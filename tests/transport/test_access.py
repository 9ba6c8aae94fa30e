"""Tokens and TLS."""

import pathlib
import random
import signal
import socket
import ssl
import subprocess

import pytest
from harness import Relay, wait_until
from raw_client import Client, Failure, Result, echo, refusal, session, stand_in
from relay import split_address


def make_identity(folder, name, names="IP:127.0.0.1"):
    certificate, key = folder / f"{name}.pem", folder / f"{name}.key"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:P-256", "-nodes", "-subj", f"/CN={name}", "-addext",
                    f"subjectAltName={names}", "-out", certificate, "-keyout", key],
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
    file.write_bytes("\r\n  sésame \r\nother".encode(encoding))
    with stand_in("--token-file", file) as server:
        for token in ("sésame", "other"):
            session(server, token=token.encode()).close()
        assert echo(server.address, token_file=file).result == Result.OK


@pytest.mark.parametrize("content", [None, b"", b" \n", b"x" * 1025, b"a\n" * 40000, b"ab\x01"],
                         ids=range(6))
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
    run = echo(secure.address.replace("127.0.0.1", "localhost"), **secure.trust)
    assert run.result == Result.REFUSED and "hostname mismatch" in run.error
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


def test_a_key_that_does_not_fit_is_named(tmp_path):
    certificate, _ = make_identity(tmp_path, "one")
    _, key = make_identity(tmp_path, "two")
    with pytest.raises(RuntimeError, match="tls_unusable.*two.key"):
        stand_in("--tls-cert", certificate, "--tls-key", key)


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
