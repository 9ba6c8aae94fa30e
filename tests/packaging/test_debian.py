"""Each package installs in a clean root and does its job, and the tree builds in one."""
import pytest

from tools import (HERE, INSTALL, OUTSIDE_COLOR, SCENE, SOURCE, assert_is_picture, clean_root,
                   container)

LIST_SERVICES = "find /etc/init.d /etc/systemd/system ! -type d -printf '%f\\n'"

# An OSMesa program that prints GL_RENDERER.
ASK_RENDERER = """python3 -c '
from ctypes import *
gl, pixel = CDLL("libOSMesa.so.8"), c_uint32()
gl.OSMesaCreateContext.restype, gl.glGetString.restype = c_void_p, c_char_p
gl.OSMesaMakeCurrent(c_void_p(gl.OSMesaCreateContext(0x1908, None)), byref(pixel), 0x1401, 1, 1)
print(gl.glGetString(0x1F01))'"""


@pytest.fixture(scope="module")
def server(base, packages):
    """The address of a farlightd in a root that has only the server's package."""
    with clean_root(base, f"--volume={packages}:/packages:ro") as root:
        root.shell(f"{INSTALL} /packages/farlight-server_*.deb")
        root.shell("mkfifo /tmp/ready; setsid farlightd --listen 127.0.0.1:0 --ready-fd 3 "
                   "3>/tmp/ready >/tmp/log 2>&1 &", user="nobody")
        yield root.shell("head -n 1 /tmp/ready")


def root_with_source(base, repository, *options):
    return clean_root(base, f"--volume={repository}:/repository:ro", *options)


def test_an_installed_tree_works_with_the_source_and_the_build_gone(built, tmp_path):
    with container("--network=none", built, "sleep", "infinity") as root:
        root.shell("cmake --install /build --prefix '/opt/far light'; rm -r /source /build")
        for engine in ("native", "osmesa"):
            root.assert_renders(engine, tmp_path, "'/opt/far light/bin/farlight'")
        assert "farlight" in root.shell(f"'/opt/far light/bin/farlight' run -- {ASK_RENDERER}")


def test_the_client_renders_without_mesa(base, packages, server, tmp_path):
    with clean_root(base, f"--volume={packages}:/packages:ro") as root:
        root.shell(f"{INSTALL} /packages/farlight-client_*.deb")
        root.assert_has_no_mesa()
        root.shell(f"farlight render /usr/{SCENE} --server {server} -o /tmp/a.png", user="nobody")
        assert_is_picture(root.fetch("/tmp/a.png", tmp_path))
        assert "OSMesa" not in root.shell("ldconfig; ldconfig -p")
        assert "--server" in root.shell(f"! farlight render /usr/{SCENE} -o /tmp/b.png 2>&1")
        root.shell("apt-get -qq install --no-install-recommends python3")
        assert "farlight" in root.shell(f"farlight run --server {server} -- {ASK_RENDERER}")


def test_the_server_recommends_mesa_and_does_not_need_it(base, packages):
    with clean_root(base, f"--volume={packages}:/packages:ro") as root:
        root.shell(f"{INSTALL} --no-install-recommends /packages/farlight-server_*.deb")
        root.assert_has_no_mesa()
        assert "libosmesa6" in root.shell("dpkg-query --show -f '${Recommends}' farlight-server")


def test_the_headers_serve_pkg_config_and_find_package(base, packages, server):
    with clean_root(base, f"--volume={packages}:/packages:ro",
                    f"--volume={HERE}/outside:/outside:ro") as root:
        root.shell(f"{INSTALL} --no-install-recommends gcc pkgconf cmake make "
                   "/packages/libfarlight-dev_*.deb /packages/farlight-client_*.deb")
        root.shell("cc /outside/outside.c -o /tmp/outside $(pkg-config --cflags --libs farlight)")
        root.shell("cmake -S /outside -B /tmp/build; cmake --build /tmp/build")
        for program in ("/tmp/outside", "/tmp/build/outside"):
            assert root.shell(f"FARLIGHT_SERVER={server} {program}") == OUTSIDE_COLOR


def test_fetch_content_and_a_client_only_build_need_no_mesa(base, repository, server, tmp_path):
    with root_with_source(base, repository) as root:
        root.shell("/repository/deploy/install-packages.sh client; apt-get -qq install git")
        root.assert_has_no_mesa()

        root.shell("cmake -S /repository/tests/packaging/outside -B /tmp/outside -G Ninja "
                   "-DFARLIGHT_GIT=file:///repository; cmake --build /tmp/outside")
        assert root.shell(f"FARLIGHT_SERVER={server} /tmp/outside/outside") == OUTSIDE_COLOR

        root.shell("git clone /repository /tmp/source; cd /tmp/source;"
                   "cmake -B build -G Ninja -DFARLIGHT_SERVER=OFF -DFARLIGHT_TESTS=OFF;"
                   "cmake --build build; cmake --install build --prefix /opt/farlight;"
                   "cd /; rm -r /tmp/source")
        root.shell(f"/opt/farlight/bin/farlight render /opt/farlight/{SCENE} --server {server} "
                   "-o /tmp/a.png")
        assert_is_picture(root.fetch("/tmp/a.png", tmp_path))


def test_the_server_builds_and_draws_without_osmesa(base, repository, tmp_path):
    with root_with_source(base, repository) as root:
        root.shell("cd /repository; deploy/install-packages.sh client server egl;"
                   "cmake -B /build -G Ninja -DFARLIGHT_TESTS=OFF;"
                   "cmake --build /build; cmake --install /build; ldconfig")
        assert "OSMesa" not in root.shell("ldconfig -p")
        root.assert_renders("osmesa", tmp_path)


def test_the_two_commands_of_the_readme_work_for_a_user_with_sudo(each_base, repository, tmp_path):
    readme = (SOURCE / "README.md").read_text()
    print(f"The whole output is in {tmp_path}/log.")
    tmp_path.chmod(0o777)
    with root_with_source(each_base, repository, f"--volume={tmp_path}:/out") as root:
        root.shell(f"{INSTALL} sudo; useradd --create-home user;"
                   "echo 'user ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/user;"
                   "cp -r /repository /home/user/farlight; chown -R user: /home/user")
        services = root.shell(LIST_SERVICES)
        for command in ("deploy/quickstart.sh", "tests/run.sh"):
            assert command in readme
            print(root.shell(f"cd ~/farlight; (time {command}) 2>&1 | tee -a /out/log | tail",
                             "user"))
        assert_is_picture(root.fetch("/home/user/farlight/build/first-light.png", tmp_path))
        # The two scripts that may be new run once at boot, and leave no daemon.
        added = set(root.shell(LIST_SERVICES).split()) - set(services.split())
        assert added <= {"procps", "x11-common"}
