"""The access token: sent as a bearer header by scripts, or typed once and then remembered by a signed cookie.

The token is never part of a URL, so no log or browser history holds it.
"""

import hashlib
import hmac
import time

from flask import Request, Response

_SECONDS_SIGNED_IN = 30 * 24 * 3600

# The page stands at the address that was asked for and reloads it, so that a shared link keeps its #fragment.
SCRIPT = """
const form = document.querySelector("form"), problem = document.querySelector("[role=alert]");
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const token = form.token.value.trim(), wrong = "That is not this server's token.";
  if (!/^[!-~]+$/.test(token)) return void (problem.textContent = wrong);
  try {
    const answer = await fetch(form.action, {method: "POST", headers: {"X-Access-Token": token}});
    if (answer.ok) location.reload();
    else problem.textContent = answer.status === 401 ? wrong : await answer.text();
  } catch {
    problem.textContent = "The server cannot be reached. Try again.";
  }
});
"""

_PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Sign in · Quanto basis</title><link rel="icon" href="data:,">
<style>
:root {{ color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }}
main {{ max-width: 24rem; margin: 24vh auto 0; padding: 0 1rem }}
h1 {{ margin: 0; font-size: 1.6rem }}
label {{ font-weight: 600 }}
input, button {{ box-sizing: border-box; width: 100%; margin: .3rem 0 .5rem; padding: .55rem .7rem; font: inherit;
  border: 1px solid #868e96; border-radius: 6px }}
button {{ background: #1864ab; border-color: #1864ab; color: #fff; font-weight: 600; cursor: pointer }}
[role=alert] {{ margin: .3rem 0; color: light-dark(#b42318, #ff9b8f) }}
</style></head>
<body><main><h1>Quanto basis</h1><p>This server is private. Whoever runs it can give you its access token.</p>
<form method="post" action="{prefix}sign-in"><label for="token">Access token</label>
<input id="token" name="token" type="password" autocomplete="current-password" required autofocus>
<button>Sign in</button></form><p role="alert"></p></main><script>{script}</script></body></html>
"""


class SignIn:
    def __init__(self, token: str, url_prefix: str) -> None:
        self._token = token.encode()
        self._prefix = url_prefix

    def admits(self, request: Request) -> bool:
        # The page uses a header of its own, which leaves Authorization to any proxy in front.
        given = request.headers.get("X-Access-Token") or request.headers.get("Authorization", "").removeprefix(
            "Bearer "
        )
        if hmac.compare_digest(given.encode(errors="replace"), self._token):
            return True
        cookie = request.cookies.get(_cookie_name(request), "")
        until = cookie.partition(".")[0]
        return hmac.compare_digest(cookie.encode(errors="replace"), self._pass(until).encode()) and (
            int(until) > time.time()
        )

    def remember(self, request: Request) -> Response:
        response = Response(status=204)
        response.set_cookie(
            _cookie_name(request),
            self._pass(str(int(time.time()) + _SECONDS_SIGNED_IN)),
            max_age=_SECONDS_SIGNED_IN,
            path=self._prefix,
            secure=request.is_secure or (request.origin or "").startswith("https:"),
            httponly=True,
            samesite="Lax",
        )
        return response

    def challenge(self, request: Request) -> Response:
        headers = {"WWW-Authenticate": "Bearer"}
        if request.method == "GET":
            return Response(_PAGE.format(prefix=self._prefix, script=SCRIPT), 401, headers, mimetype="text/html")
        return Response("You are not signed in. Reload the page to sign in.", 401, headers, mimetype="text/plain")

    def _pass(self, until: str) -> str:
        return f"{until}.{hmac.new(self._token, f'signed in until {until}'.encode(), 'sha256').hexdigest()}"


def _cookie_name(request: Request) -> str:
    """Browsers share cookies between ports, so each server on a machine needs a name of its own."""
    return "quanto-basis-" + hashlib.sha256(request.headers.get("Host", "").encode()).hexdigest()[:8]
