"""The viewer's page, in a real browser."""

import json
import pathlib
import re

import numpy
import pytest

from browser import Page
from command import load, succeed, write
from harness import wait_until
from meshes import SQUARE, obj, tube
from viewer import viewer

SIZE = ("--size", "320x240", "--samples", 2)


@pytest.fixture(scope="module")
def chromium():
    page = Page()
    yield page
    page.driver.quit()


@pytest.fixture
def page(chromium):
    yield chromium
    assert chromium.errors() == []


def rendered(path, *flags):
    succeed("render", path, "-o", "picture.png", *flags)
    return load("picture.png")


def save(page):
    page.find("#save").click()
    wait_until(lambda: page.find("#saved").text)
    return json.loads(pathlib.Path("saved.json").read_text())


def test_what_a_person_arranges_is_what_render_makes_of_the_saved_scene(page):
    name = "<img src=x onerror=alert(1)> & co.obj"
    mesh = write(name, obj(tube(48, rings=24)))
    with viewer(mesh, *SIZE, "-o", "saved.json") as address:
        pictures = [page.open(address)]
        assert page.find("#name").text == name
        assert numpy.array_equal(pictures[0], rendered(mesh, *SIZE))
        pictures.append(page.drag("#picture", 40, 60, offset=(-300, 200)))
        pictures.append(page.drag("[data-light='0']", 120, 30))
        page.find("[aria-label=Ground] [value=on]").click()
        pictures.append(page.picture())
        page.find("[data-add=spot]").click()
        pictures.append(page.picture())
        pictures.append(page.drag("[data-light='5']", -60, 50))
        pictures.append(page.drag(".aim", 30, -40))
        for label, value in [("Cutoff", 21), ("Exponent", 3), ("Diffuse r", 0.125),
                             ("Specular g", 2), ("Ambient b", 0.25), ("Position y", 1.5),
                             ("Direction x", 0.5), ("Constant attenuation", 0.5),
                             ("Linear attenuation", 0.25), ("Quadratic attenuation", 0.01)]:
            page.enter(label, value)
        pictures.append(page.picture())
        light = save(page)["lights"][5]
    assert not any(map(numpy.array_equal, pictures, pictures[1:]))
    assert numpy.array_equal(pictures[-1], rendered("saved.json"))
    assert [light["spot_cutoff"], light["spot_exponent"], light["diffuse"][0], light["specular"][1],
            light["ambient"][2], light["position"][1], light["spot_direction"][0],
            *(light[f"{kind}_attenuation"] for kind in ("constant", "linear", "quadratic"))] == [
                21, 3, 0.125, 2, 0.25, 1.5, 0.5, 0.5, 0.25, 0.01]


def test_advice_comes_and_goes_and_a_grip_stays_under_the_pointer(page):
    write("square.obj", obj(SQUARE))
    scene = write("spot.json", json.dumps({
        "version": 1, "camera": {"position": [0, 0, 6]}, "objects": [{"mesh": "square.obj"}],
        "lights": [{"position": [0.2, 0.2, 3], "spot_cutoff": 8}]}))
    with viewer(scene, *SIZE, "-o", "saved.json") as address:
        page.open(address)
        assert "lights[0].spot_cutoff" in page.find("#advice").text
        page.find("[value=pixel]").click()
        assert page.picture().max() > 150
        assert page.find("#advice").text == ""
        before = page.find("[data-light='0']").rect
        page.drag("[data-light='0']", -150, 90)
        after = page.find("[data-light='0']").rect
        assert abs(after["x"] - before["x"] + 150) < 2 and abs(after["y"] - before["y"] - 90) < 2
        assert save(page)["lights"][0]["position"][2] == 3
        page.find("#remove").click()
        assert page.picture().max() < 50 and "no-light" in page.find("#advice").text


def test_a_click_tells_why_a_pixel_has_its_colour(page):
    scene = write("ball.json", json.dumps({
        "version": 1, "objects": [{"shape": "sphere", "material": {"color": [0.8, 0.4, 0.2]}}],
        "lights": [{"position": [1, 1, 1, 0]}, {"position": [0, -1, -1, 0]}]}))

    def expect_the_pixel(picture):
        wait_until(lambda: page.find("#probe").is_displayed()
                   and "stale" not in page.find("#probe").get_attribute("class"))
        title = page.find("#pixel").text
        x, y, color = re.fullmatch(r"Pixel (\d+), (\d+)\s*#(.{6})", title).groups()
        assert list(bytes.fromhex(color)) == list(picture[int(y), int(x)])
        return color

    with viewer(scene, *SIZE) as address:
        picture = page.open(address)
        page.mouse("#picture", -70, 10).click().perform()
        before = expect_the_pixel(picture)
        terms = page.find("#terms").text
        assert "diffuse 0.800 0.400 0.200" in terms and "Light 1 the normal points away" in terms
        page.enter("Diffuse r", 0.2)
        assert expect_the_pixel(page.picture()) != before
        page.find("#close").click()
        assert not page.find("#probe").is_displayed()
