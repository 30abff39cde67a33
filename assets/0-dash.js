/* All that leans on Dash's inner workings in the browser: its config element, its update route and `set_props`.
   tests/browser/test_client.py names each of them, and pyproject.toml bounds Dash to the versions that pass it. */
(function () {
  "use strict";
  const quanto = (window.quanto = window.quanto || {});
  const CONFIG_ELEMENT = "_dash-config";
  const UPDATE_ROUTE = "_dash-update-component";

  const prefix = () => JSON.parse(document.getElementById(CONFIG_ELEMENT).textContent).requests_pathname_prefix;

  quanto.dash = {
    prefix,
    setProps: (id, props) => window.dash_clientside.set_props(id, props),

    /* The arguments of `fetch` that call the one callback. Dash's own scheduler would add a frame or two each way. */
    call(value) {
      const inputs = [{ id: "request", property: "data", value }];
      const body = JSON.stringify({ output: "response.data", outputs: { id: "response", property: "data" }, inputs });
      return [prefix() + UPDATE_ROUTE, { method: "POST", body, headers: { "Content-Type": "application/json" } }];
    },
    answer: async (reply) => JSON.parse((await reply.json()).response.response.data),

    /* Runs `start` once the frame is drawn. */
    connect(start) {
      window.dash_clientside = { ...window.dash_clientside, quanto: { start: () => void start() } };
    },
  };
})();
