"""A user without a browser: the requests that the page's script would make."""

import http.client
import json
import time

from tests.app.server.harness import request


class User:
    def __init__(self, port, prefix="/", token=None):
        self.port, self.prefix = port, prefix
        self.headers = {"Authorization": f"Bearer {token}"} if token else {}
        self.state, self.answer, self._text = None, {}, None
        self.requests = self.retries = 0

    def send(self, *actions):
        asked = {"id": "request", "property": "data", "value": {"state": self.state, "actions": actions}}
        call = {"output": "response.data", "outputs": {"id": "response", "property": "data"}, "inputs": [asked]}
        reply = self._post("_dash-update-component", json.dumps(call).encode(), "application/json")
        self.answer = json.loads(reply["response"]["response"]["data"])
        self.state, self._text = self.answer["state"], None
        return self

    def set(self, key, value):
        return self.send({"do": "set", "key": key, "value": value})

    def drag(self, key, value):
        return self.send({"do": "set", "key": key, "value": value, "dragged": True})

    def upload(self, name, data):
        digest = self._post("files", data, "application/octet-stream")["digest"]
        return self.send({"do": "load", "files": [{"name": name, "digest": digest}]})

    def wait(self):
        """Poll, as the page does, until no job is running."""
        for _ in range(400):
            if not self.answer["poll"]:
                return self
            time.sleep(0.3)
            self.send({"do": "poll"})
        raise TimeoutError("The job never finished")

    @property
    def text(self):
        """Every piece of text in the last answer's components, in order."""
        if self._text is None:
            self._text = " ".join(_words(self.answer["updates"]))
        return self._text

    def _post(self, path, body, kind):
        """A lost connection is tried again, as the page does. Any answer but 200 is an error."""
        self.requests += 1
        for _ in range(5):
            try:
                status, reply = request(self.port, self.prefix + path, body, self.headers | {"Content-Type": kind})
            except (ConnectionError, http.client.HTTPException):
                self.retries += 1
                time.sleep(0.2)
            else:
                assert status == 200, reply[:300]
                return json.loads(reply)
        raise ConnectionError("The server stayed out of reach")


def _words(part):
    if isinstance(part, str):
        yield part
    elif isinstance(part, list):
        for child in part:
            if not isinstance(child, float):
                yield from _words(child)
    elif isinstance(part, dict):
        yield from _words(list(part.values()))


def flat_quotes(entity, liquid_bp, gamma, days=1):
    """Flat curves, the contract one 1 + γ times the liquid. Several hundred days are too large to travel in a state."""
    dates = [time.strftime("%Y-%m-%d", time.gmtime(1.6e9 - 7 * 86400 * day + 86400)) for day in range(days)]
    rows = [
        f"{date},{entity},{currency},{tenor}Y,{(liquid_bp + day / 7) * scale:.6f}"
        for day, date in enumerate(dates)
        for currency, scale in (("USD", 1), ("EUR", 1 + gamma))
        for tenor in (1, 5, 10)
    ]
    return "\n".join(["date,entity,currency,tenor,mid_bp", *rows]).encode()
