"""The images, packages and credentials of the tests that use podman."""
import os
import secrets
import shutil
import tempfile

import pytest

from tools import DEPLOY, HERE, SOURCE, attempt, clean_root, run


def build_image(base, tag, *options):
    run("podman", "build", "--format=docker", "--pull=never", "--network=host", "--build-arg",
        f"BASE_IMAGE={base}", "--file", DEPLOY / "Containerfile", "--tag", tag, *options, SOURCE)
    return tag


def minimal_debian(release, name):
    """An image that is kept for the next run."""
    if attempt("podman", "image", "exists", name).returncode != 0:
        with tempfile.TemporaryDirectory() as folder:
            run(HERE / "make-root.sh", release, f"{folder}/root.tar")
            run("podman", "import", "--change",
                "ENV PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin",
                f"{folder}/root.tar", name)
    return name


@pytest.fixture(scope="session")
def base():
    name = os.environ.get("FARLIGHT_BASE_IMAGE", "localhost/farlight-test-base")
    return minimal_debian("bookworm", name)


@pytest.fixture(params=["Debian 12", "Debian 13"])
def each_base(request):
    if request.param == "Debian 12":
        return request.getfixturevalue("base")
    return minimal_debian("trixie", "localhost/farlight-test-base-13")


@pytest.fixture(scope="session")
def image(base, built):
    """Its build stage comes from the cache, as when a user builds again."""
    return build_image(base, "localhost/farlight-test")


@pytest.fixture(scope="session")
def small_image(base, built):
    return build_image(base, "localhost/farlight-test-small", "--target=small")


@pytest.fixture(scope="session")
def built(base):
    """The stage of the image that has the tree in /source and its build in /build."""
    return build_image(base, "localhost/farlight-test-build", "--target=build")


@pytest.fixture(scope="session")
def packages(built, tmp_path_factory):
    """A folder with the Debian packages."""
    with clean_root(built) as root:
        return root.fetch("/build/packages", tmp_path_factory.mktemp("debian"))


@pytest.fixture(scope="session")
def repository(tmp_path_factory):
    """A git repository of the tree as it stands, without what git ignores."""
    folder = tmp_path_factory.mktemp("repository")
    folder.chmod(0o755)
    listing = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=SOURCE)
    for name in listing.split("\0"):
        if (SOURCE / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(SOURCE / name, folder / name)
    run("git", "init", "--initial-branch=main", cwd=folder)
    run("git", "add", "--all", cwd=folder)
    run("git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "Copy",
        cwd=folder)
    return folder


@pytest.fixture(scope="session")
def credentials(tmp_path_factory):
    """A folder with a token, and a certificate for localhost with its key."""
    folder = tmp_path_factory.mktemp("credentials")
    (folder / "token").write_text(secrets.token_hex(32) + "\n")
    run("openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=localhost",
        "-addext", "subjectAltName=DNS:localhost,IP:127.0.0.1", "-keyout", "tls.key", "-out",
        "tls.crt", cwd=folder)
    for path in (folder, *folder.iterdir()):
        os.chown(path, 7420, 7420)
    return folder
