"""A person at a browser: real keys and clicks, the same in Chromium and Firefox."""

import os
import shutil
import time
from contextlib import contextmanager

import pytest

DESKTOP, PHONE = (1280, 800), (390, 844)


def program(name, *other_names):
    setting = f"DAYTIMER_{name.upper()}"
    found = os.environ.get(setting) or next(filter(None, map(shutil.which, (name, *other_names))), None)
    return found or pytest.skip(f"needs {name} on the path, or {setting}")


class Visitor:
    """Drives a browser. `errors` collects script errors and blocked requests."""

    def until(self, condition):
        deadline = time.monotonic() + 20
        while not condition():
            assert time.monotonic() < deadline, f"timed out waiting at {self.url}; {self.errors}"
            time.sleep(0.03)

    def texts(self, selector):
        script = """[...document.querySelectorAll(selector)]
            .filter(each => each.checkVisibility({visibilityProperty: true}))
            .map(each => each.innerText)"""
        # Firefox returns nothing while it is leaving a page.
        return [" ".join(text.split()) for text in self.read(script, selector) or ()]

    def sees(self, selector, words=""):
        """Wait for an element that contains `words`, and return its full text."""
        self.until(lambda: any(words in text for text in self.texts(selector)))
        return next(text for text in self.texts(selector) if words in text)

    def value(self, selector):
        return self.read("document.querySelector(selector).value", selector)

    def box(self, selector):
        return self.read("document.querySelector(selector).getBoundingClientRect().toJSON()", selector)

    def is_at(self, selector):
        return self.read("document.activeElement.matches(selector)", selector)

    def tab_to(self, selector, key="Tab"):
        for _ in range(80):
            self.press(key)
            if self.is_at(selector):
                return
        pytest.fail(f"{key} never reaches {selector}")

    def choose(self, name, typed):
        """Choose from a menu by clicking its label and then typing."""
        self.click(f"label[for={name}]")
        self.type(typed)

    def search(self, typed):
        self.click("#search")
        self.press("Control+a")
        self.press("Backspace")
        self.until(lambda: self.texts("#found-count") in ([], [""]))
        self.type(typed)
        self.until(lambda: self.read("new URLSearchParams(location.search).get('q')") == typed)
        self.until(lambda: any(self.texts("#found-count")))


class InChromium(Visitor):
    def __init__(self, browser, root, size=DESKTOP, **options):
        """A request for anything outside the site is stopped."""
        self.root, self.errors = root, []
        self.page = page = browser.new_page(viewport={"width": size[0], "height": size[1]}, **options)
        page.route(
            lambda url: not url.startswith(root),
            lambda route: (self.errors.append(route.request.url), route.abort()),
        )
        for event in ("dialog", "pageerror"):
            page.on(event, self.errors.append)
        page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        self.back, self.reload, self.type, self.press = (
            page.go_back,
            page.reload,
            page.keyboard.type,
            page.keyboard.press,
        )

    url = property(lambda self: self.read("location.href"))

    def open(self, address):
        self.page.goto(self.root + address)

    def read(self, script, selector=None):
        return self.page.wait_for_function(f"selector => [{script}]", arg=selector).json_value()[0]

    def click(self, selector, words=None):
        self.page.locator(selector, has_text=words).filter(visible=True).first.click()


class InFirefox(Visitor):
    def __init__(self, driver, root, size):
        self.root, self.errors, self.driver, self.back, self.reload = (
            root,
            [],
            driver,
            driver.back,
            driver.refresh,
        )
        # A tab of its own, so that it has no history.
        driver.switch_to.new_window("tab")
        driver.browsing_context.set_viewport(
            driver.current_window_handle, {"width": size[0], "height": size[1]}
        )
        driver.script.add_javascript_error_handler(self.errors.append)

    url = property(lambda self: self.driver.current_url)

    def open(self, address):
        self.driver.get(self.root + address)

    def read(self, script, selector=None):
        return self.driver.execute_script(f"const [selector] = arguments; return {script}", selector)

    def click(self, selector, words=""):
        self.sees(selector, words)
        found = self.driver.find_elements("css selector", selector)
        next(each for each in found if each.is_displayed() and words in each.text).click()

    def type(self, text):
        from selenium.webdriver import ActionChains

        ActionChains(self.driver).send_keys(text).perform()

    def press(self, chord):
        from selenium.webdriver import ActionChains, Keys

        *held, key = (
            getattr(Keys, name.upper().replace("ARROW", "ARROW_"), name) for name in chord.split("+")
        )
        actions = ActionChains(self.driver)
        for each in held:
            actions.key_down(each)
        actions.send_keys(key)
        for each in held:
            actions.key_up(each)
        actions.perform()


@contextmanager
def firefox_driver():
    from selenium import webdriver

    options = webdriver.FirefoxOptions()
    options.binary_location, options.enable_bidi = program("firefox", "firefox-esr"), True
    options.add_argument("-headless")
    # With DNS disabled, it can reach only numeric addresses.
    options.set_preference("network.dns.disabled", True)
    with webdriver.Firefox(options, webdriver.FirefoxService(program("geckodriver"))) as driver:
        yield driver
