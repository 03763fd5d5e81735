"""Drives Chromium for a test: reads a command a line as JSON, and answers each with a line of JSON.

["open", URL, PASSWORD]  loads a page, and gives its HTTP status
["wait", TEXT]           waits until the page shows the text
["click", SELECTOR]      clicks the first match
["eval", SCRIPT]         gives the script's value
["shot", PATH]           saves a screenshot
["problems"]             gives the dialogs, script errors and requests to other origins so far
"""

import json
import shutil
import sys
from urllib.parse import urlsplit

from playwright.sync_api import Browser, Page, sync_playwright

PATIENCE_MS = 120_000


def open_page(browser: Browser, url: str, password: str, problems: list[str]) -> tuple[Page, int]:
    context = browser.new_context(
        http_credentials={"username": "reader", "password": password},
        viewport={"width": 1240, "height": 900},
    )
    context.set_default_timeout(PATIENCE_MS)
    page = context.new_page()
    home = urlsplit(url).netloc

    def note_request(address: str) -> None:
        if urlsplit(address).netloc != home and not address.startswith("data:"):
            problems.append(f"request for {address}")

    page.on("request", lambda request: note_request(request.url))
    page.on("pageerror", lambda error: problems.append(f"script error: {error}"))
    page.on("dialog", lambda dialog: problems.append(f"dialog: {dialog.message}"))
    response = page.goto(url)
    return page, response.status if response else 0


def main() -> None:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        sys.exit("chromium is not on PATH")
    problems: list[str] = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-quic"])
        page = browser.new_page()
        for line in sys.stdin:
            command, *arguments = json.loads(line)
            answer: object = None
            if command == "open":
                page.close()
                page, answer = open_page(browser, arguments[0], arguments[1], problems)
            elif command == "wait":
                page.get_by_text(arguments[0]).filter(visible=True).first.wait_for()
            elif command == "click":
                page.locator(arguments[0]).first.click()
            elif command == "eval":
                answer = page.evaluate(arguments[0])
            elif command == "shot":
                page.screenshot(path=arguments[0], full_page=True)
            else:
                answer = problems
            print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
