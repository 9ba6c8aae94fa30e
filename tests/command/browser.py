"""Drives the viewer's page in Chromium."""

import base64
import io
import os
import shutil

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

from command import load
from harness import wait_until


class Page:
    def __init__(self, window="1280,800"):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        for flag in ["headless=new", "disable-gpu", "disable-background-networking", "disable-sync",
                     "disable-component-update", "disable-dev-shm-usage", f"window-size={window}",
                     *(["no-sandbox"] if os.getuid() == 0 else [])]:
            options.add_argument(f"--{flag}")
        self.driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")),
                                       options=options)

    def open(self, address):
        self.driver.get(address)
        return self.picture()

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def picture(self):
        """Waits for the exact picture, and gives its pixels."""
        canvas = self.find("#picture")
        wait_until(lambda: canvas.get_attribute("data-state") == "exact", 60)
        url = self.driver.execute_script("return arguments[0].toDataURL()", canvas)
        return load(io.BytesIO(base64.b64decode(url.split(",")[1])))[..., :3]

    def mouse(self, selector, *offset):
        """Starts a chain of actions at an offset from an element's middle."""
        chain = webdriver.ActionChains(self.driver, duration=10)
        return chain.move_to_element(self.find(selector)).move_by_offset(*(offset or (0, 0)))

    def drag(self, selector, right, down, offset=()):
        chain = self.mouse(selector, *offset).click_and_hold()
        chain.move_by_offset(right, down).release().perform()
        return self.picture()

    def enter(self, label, value):
        field = self.find(f"input[aria-label='{label}']")
        self.driver.execute_script("arguments[0].focus(); arguments[0].select()", field)
        field.send_keys(str(value))

    def errors(self):
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["level"] == "SEVERE"]
