"""The Kubernetes manifests follow the API's schema, and agree with each other."""
import json

import pytest
import yaml

from tools import DEPLOY, HERE, run


@pytest.fixture(scope="module")
def faults_of(tmp_path_factory):
    folder = tmp_path_factory.mktemp("npm")
    run("npm", "install", "--ignore-scripts", "--prefix", folder, "kubernetes-models@4.5.1")
    return lambda objects: run("node", HERE / "validate_manifests.js", input=json.dumps(objects),
                               variables={"NODE_PATH": f"{folder}/node_modules"})


@pytest.fixture
def objects():
    return {path.stem: yaml.safe_load(path.read_text())
            for path in (DEPLOY / "kubernetes").glob("*.yaml")}


def test_every_manifest_follows_the_schema(faults_of, objects):
    assert len(objects) == 5
    assert faults_of(list(objects.values())) == ""


@pytest.mark.parametrize("field, value", [("completion", 8), ("completions", "8"),
                                          ("completionMode", "indexed")])
def test_the_schema_check_finds_a_fault(faults_of, objects, field, value):
    objects["job"]["spec"][field] = value
    assert f"/spec/{field}" in faults_of([objects["job"]])


def test_the_manifests_name_each_other(objects):
    deployment, service = objects["deployment"], objects["service"]["spec"]
    template = deployment["spec"]["template"]
    assert service["selector"] == template["metadata"]["labels"]
    ports = [port["name"] for port in template["spec"]["containers"][0]["ports"]]
    assert service["ports"][0]["targetPort"] in ports
    assert objects["autoscaler"]["spec"]["scaleTargetRef"]["name"] == deployment["metadata"]["name"]
    secret = template["spec"]["volumes"][0]["secret"]
    assert secret["secretName"] == objects["secret"]["metadata"]["name"]
