"""A dashboard on a loopback port, and the gestures that the tests share."""

import flask

from app.runtime.dashboard import create_dashboard
from app.server.local import local_services
from benchmarks.browser import serving


def serving_dashboard(directory):
    server = create_dashboard(local_services(directory)).server

    @server.after_request
    def let_the_browser_keep_files(response):
        """They do not change during a run, so no page load need ask after each of some thirty."""
        if response.status_code == 200 and flask.request.path.startswith(("/assets/", "/_dash-component-suites/")):
            response.headers["Cache-Control"] = "max-age=3600"
        return response

    return serving(server)


class Dashboard:
    """One browser profile. `page` is Playwright's; `problems` are console errors and requests to other hosts."""

    def __init__(self, browser, url, width=1440, height=900, dark=False, tab=None):
        self.url, self.problems = url, []
        self.page = tab or browser.new_context(permissions=["clipboard-read", "clipboard-write"]).new_page()
        self.context = self.page.context
        self.page.set_viewport_size({"width": width, "height": height})
        self.page.emulate_media(color_scheme="dark" if dark else "light")
        own = ("/".join(url.split("/")[:3]) + "/", "blob:", "data:")
        self._listeners = {
            "console": lambda message: message.type == "error" and self.problems.append(message.text),
            "pageerror": lambda error: self.problems.append(str(error)),
            "request": lambda request: request.url.startswith(own) or self.problems.append(request.url),
        }
        for event, listener in self._listeners.items():
            self.page.on(event, listener)

    def empty(self):
        """The tab, blank, with nothing stored and nothing intercepted."""
        for event, listener in self._listeners.items():
            self.page.remove_listener(event, listener)
        if self.page.url.startswith("http"):
            self.page.evaluate("() => (localStorage.clear(), sessionStorage.clear())")
        self.page.goto("about:blank")
        self.page.mouse.up()
        self.page.mouse.move(0, 0)
        self.page.unroute_all(behavior="ignoreErrors")
        self.context.clear_cookies()
        return self.page

    def open(self, fragment=""):
        self.page.goto(self.url + ("#" + fragment if fragment else ""))
        return self.settle()

    def settle(self):
        """Wait until the server has answered everything, no job is running and every chart and formula is drawn."""
        self.page.wait_for_function(
            """() => document.documentElement.dataset.busy === 'false' && !document.querySelector('.progress')
                && [...document.querySelectorAll('.chart')]
                    .every((c) => !c.offsetParent || c.querySelector('.main-svg'))
                && (!document.title.startsWith('Method') || (document.querySelector('mjx-container[display] svg')
                    && !document.querySelector('main').innerText.includes('$')))""",
            polling=20,
            timeout=90_000,
        )
        self.page.evaluate("() => new Promise((done) => requestAnimationFrame(() => setTimeout(done, 60)))")
        return self

    def click(self, selector):
        self.page.click(selector)
        return self.settle()

    def go(self, name):
        return self.click(f"#go-{name}")

    def type(self, key, text):
        box = self.page.locator(self._field(key))
        box.evaluate("(box) => box.closest('details')?.setAttribute('open', '')")
        box.fill(text)
        box.press("Enter")
        return self.settle()

    def choose(self, key, value):
        field = self.page.locator(self._field(key))
        field.evaluate("(field) => field.closest('details')?.setAttribute('open', '')")
        if field.evaluate("(field) => field.tagName") == "SELECT":
            field.select_option(value)
        else:
            field.locator(f'[data-value="{value}"]').click()
        return self.settle()

    def value(self, key):
        return self.page.input_value(self._field(key))

    def upload(self, selector, *files):
        """Each file is a path, or a name and its bytes."""
        sent = [{"name": f[0], "mimeType": "text/plain", "buffer": f[1]} if isinstance(f, tuple) else f for f in files]
        self.page.set_input_files(selector, sent)
        return self.settle()

    def load(self, *files):
        """Through the drawer, which is closed again unless it has something to ask."""
        self.drawer().upload("#upload", *files)
        return self if self.page.query_selector("#waiting .controls") else self.close_drawer()

    def paste(self, text):
        """On the page itself, with no box in focus."""
        self.page.evaluate("(text) => (document.activeElement.blur(), navigator.clipboard.writeText(text))", text)
        self.page.keyboard.press("ControlOrMeta+V")
        return self.settle()

    def share(self, selector):
        return self.click("#toolbar .menu summary").click(selector)

    def drawer(self, part="sources"):
        if not self.page.query_selector("#close-drawer"):
            self.click("#data")
        return self.click(f"#drawer-{part}")

    def close_drawer(self):
        return self.click("#close-drawer") if self.page.query_selector("#close-drawer") else self

    def download(self, selector):
        """The name and contents of the file that a click saves."""
        self.page.locator(selector).evaluate("(button) => button.closest('details')?.setAttribute('open', '')")
        self.page.wait_for_timeout(150)  # Chromium drops the eleventh download within a second
        with self.page.expect_download(timeout=90_000) as saved:
            self.page.click(selector)
        return saved.value.suggested_filename, saved.value.path().read_bytes()

    def text(self, selector):
        return self.page.inner_text(selector)

    def traces(self, chart):
        """What Plotly has drawn, by the trace's name."""
        data = self.page.evaluate("(id) => document.querySelector(`#${id} .js-plotly-plot`).data", chart)
        return {trace.get("name"): trace for trace in data}

    def screenshot(self, path, whole=False):
        """The window, or with `whole` all of the page below it too."""
        if whole:
            size = self.page.viewport_size
            fix = "() => document.querySelectorAll('.chart').forEach((c) => (c.style.height = c.offsetHeight + 'px'))"
            self.page.evaluate(fix)
            height = self.page.evaluate("() => document.querySelector('main').scrollHeight + 60")
            self.page.set_viewport_size({**size, "height": height})
            self.page.wait_for_timeout(300)
        self.page.screenshot(path=path)
        if whole:
            self.page.set_viewport_size(size)

    @staticmethod
    def _field(key):
        return "#set-" + key.replace(".", "-")
