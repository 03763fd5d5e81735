"""Drives Chromium for a test: reads a command a line as JSON, and answers each with a line of JSON.

["open", URL, PASSWORD]  loads a page, and gives its HTTP status
["width", PIXELS]        sets the window's width
["wait", TEXT]           waits until the page shows the text
["click", SELECTOR]      clicks the first match
["press", SELECTOR]      presses the mouse's button on the first match, and holds it
["release"]              lets the button go
["key", KEY]             types a key
["eval", SCRIPT]         gives the script's value; it may use the functions of probes.js
["shot", PATH]           saves a screenshot of the whole page
["view", PATH]           saves one of the window alone
["failures"]             gives the number of requests that have failed or were given up
["problems"]             gives the dialogs, script errors and requests to other origins so far
"""

import json
import shutil
import sys
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import Browser, sync_playwright

PATIENCE_MS = 120_000
HEIGHT = 844
# These keep Chromium off the network and the GPU.
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


class Driver:
    """One window, with a method for each command."""

    def __init__(self, browser: Browser) -> None:
        self.browser = browser
        self.page = browser.new_page()
        self.noted: list[str] = []
        self.failed: list[str] = []

    def open(self, url: str, password: str) -> int:
        self.page.close()
        context = self.browser.new_context(
            http_credentials={"username": "reader", "password": password},
            viewport={"width": 1280, "height": HEIGHT},
        )
        context.set_default_timeout(PATIENCE_MS)
        context.add_init_script(path=Path(__file__).with_name("probes.js"))
        self.page = context.new_page()
        home = urlsplit(url)

        def note_request(address: str) -> None:
            asked = urlsplit(address)
            if (asked.hostname, asked.port) != (home.hostname, home.port) and asked.scheme != "data":
                self.noted.append(f"request for {address}")

        self.page.on("request", lambda request: note_request(request.url))
        self.page.on("requestfailed", lambda request: self.failed.append(request.url))
        self.page.on("pageerror", lambda error: self.noted.append(f"script error: {error}"))
        self.page.on("dialog", lambda dialog: self.noted.append(f"dialog: {dialog.message}"))
        response = self.page.goto(url)
        return response.status if response else 0

    def width(self, pixels: str) -> None:
        self.page.set_viewport_size({"width": int(pixels), "height": HEIGHT})

    def wait(self, text: str) -> None:
        self.page.get_by_text(text).filter(visible=True).first.wait_for()

    def click(self, selector: str) -> None:
        self.page.locator(selector).first.click()
        self.page.wait_for_load_state()

    def press(self, selector: str) -> None:
        self.page.locator(selector).first.hover()
        self.page.mouse.down()

    def release(self) -> None:
        self.page.mouse.up()

    def key(self, key: str) -> None:
        self.page.keyboard.press(key)

    def eval(self, script: str) -> object:
        return self.page.evaluate(script)

    def shot(self, path: str) -> None:
        self.page.screenshot(path=path, full_page=True)

    def view(self, path: str) -> None:
        self.page.screenshot(path=path)

    def failures(self) -> int:
        return len(self.failed)

    def problems(self) -> list[str]:
        return self.noted


def main() -> None:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        sys.exit("chromium is not on PATH")
    with sync_playwright() as playwright:
        driver = Driver(playwright.chromium.launch(executable_path=chromium, args=FLAGS))
        for line in sys.stdin:
            command, *arguments = json.loads(line)
            print(json.dumps(getattr(driver, command)(*arguments)), flush=True)


if __name__ == "__main__":
    main()
