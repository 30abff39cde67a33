/* The line to the server. The page holds the state and keeps one request in flight: what the user does meanwhile
   is queued, and a slider's later value replaces its earlier one. So charts repaint all through a drag, and end on
   its last value. */
(function () {
  "use strict";
  const quanto = (window.quanto = window.quanto || {});
  const root = document.documentElement;
  const POLL_MS = 300;
  const PAUSE_MS = 150;
  const RETRY_MS = [200, 500, 1000, 2000];

  let state = null;
  let shown = {};
  let page = null;
  let link = "";
  let queue = [];
  let inFlight = null;
  let serial = 0;
  let timer = 0;
  const unseen = new Map();

  quanto.url = (path) => JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix + path;
  quanto.state = () => state;
  quanto.isIdle = () => root.dataset.busy === "false";

  quanto.send = function (action) {
    const last = queue[queue.length - 1];
    if (last && last.do === action.do && (action.do === "poll" || (action.do === "set" && last.key === action.key))) {
      queue.pop();
    }
    queue.push(action);
    root.dataset.busy = "true";
    if (!inFlight) dispatch();
  };

  function dispatch() {
    clearTimeout(timer);
    inFlight = queue;
    queue = [];
    const look = { dark: root.dataset.theme === "dark", large: root.dataset.present === "true" };
    window.dash_clientside.set_props("request", { data: { serial: ++serial, state, shown, actions: inFlight, ...look } });
  }

  function receive(text) {
    if (!text) return start();
    const response = JSON.parse(text);
    const dragging = inFlight.every((action) => action.dragged);
    ({ state, shown } = response);
    const updates = Object.entries(response.updates);
    const waits = updates.map(([id, props]) => dragging && (props.figure || props.cells) && !inView(id));
    updates.forEach(([id, props], index) => {
      if (waits[index]) unseen.set(id, { props, digest: shown[id] });
      else window.dash_clientside.set_props(id, props);
    });
    document.title = response.title;
    quanto.say("", "connection");
    // The server works on the next value while the browser draws this one.
    setTimeout(() => {
      const navigated = inFlight.some((action) => action.do === "open-link");
      inFlight = null;
      if (queue.length) return dispatch();
      timer = setTimeout(() => rest(response, navigated), dragging ? PAUSE_MS : 0);
    });
  }

  function rest(response, navigated) {
    catchUp();
    remember(response, navigated);
    settle();
    if (response.poll) timer = setTimeout(() => quanto.send({ do: "poll" }), POLL_MS);
  }

  /* In a drag, charts and tables that are scrolled out of sight wait until the hand pauses or the page scrolls. */
  function inView(id) {
    const box = document.getElementById(id)?.getBoundingClientRect();
    return !box || (box.top + box.height / 4 < innerHeight && box.bottom > 0);
  }

  function catchUp() {
    for (const [id, { props, digest }] of unseen) {
      if (shown[id] === digest) window.dash_clientside.set_props(id, props);
    }
    unseen.clear();
  }
  addEventListener("scroll", catchUp, true);

  function settle() {
    root.dataset.busy = "false";
    window.dispatchEvent(new Event("quanto-idle"));
  }

  function remember(response, navigated) {
    const turned = page !== null && page !== response.page;
    if (turned) document.querySelector("main").scrollTop = 0;
    page = response.page;
    // A link that could not be opened stays in the address bar, where the user can mend it.
    if (navigated && state.errors.frame) return;
    link = response.link;
    if (location.hash !== "#" + link) history[turned && !navigated ? "pushState" : "replaceState"](null, "", "#" + link);
  }

  function start() {
    const named = location.pathname.slice(quanto.url("").length);
    // Plotly measures its labels once, so the font must be there before the first chart.
    const open = () => quanto.send({ do: "open-link", fragment: location.hash.slice(1) || named });
    document.fonts.load("1em Inter", "aγ").then(open, open);
    window.addEventListener("hashchange", () => {
      if (location.hash !== "#" + link) quanto.send({ do: "open-link", fragment: location.hash.slice(1) });
    });
  }

  /* A request changes nothing on the server, so one that is lost can be sent again. */
  const plainFetch = window.fetch.bind(window);
  quanto.fetch = async function (url, options, tries = 6) {
    for (let attempt = 0; ; attempt++) {
      try {
        const response = await plainFetch(url, options);
        if (![502, 503, 504].includes(response.status)) {
          // Read it here, since a worker may also die halfway through its answer.
          return response.status === 204 ? response : new Response(await response.blob(), response);
        }
      } catch {
        // No connection: the same as a gateway's error.
      }
      if (attempt + 1 >= tries) throw new Error("The server cannot be reached.");
      if (attempt > 0 && tries === Infinity) {
        quanto.say("The server cannot be reached, so the figures shown are out of date. Trying again…", "connection");
      }
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS[Math.min(attempt, RETRY_MS.length - 1)]));
    }
  };

  window.fetch = async function (url, options) {
    if (!String(url).includes("_dash-update-component")) return plainFetch(url, options);
    const response = await quanto.fetch(url, options, Infinity);
    if (!response.ok) {
      quanto.say(`${quanto.refusal(response)} The figures shown are out of date.`, "connection");
      inFlight = null;
      queue = [];
      settle();
    }
    return response;
  };

  quanto.refusal = (response) =>
    ({ 401: "Your sign-in has lapsed: reload the page.", 413: "That is too large to send." })[response.status] ||
    `The server refused the request (${response.status}).`;

  /* One line at the foot of the window. A "connection" message also dims the results until it is withdrawn. */
  quanto.say = function (text, kind = "notice", extra = null) {
    document.getElementById(`say-${kind}`)?.remove();
    if (kind === "connection") root.dataset.stale = String(Boolean(text));
    if (!text) return;
    const box = Object.assign(document.createElement("div"), { id: `say-${kind}`, className: `toast ${kind}` });
    box.setAttribute("role", kind === "notice" ? "status" : "alert");
    box.append(text);
    const buttons = [extra, kind === "problem" && { label: "Close", run: () => {} }].filter(Boolean);
    for (const { label, run } of buttons) {
      const button = Object.assign(document.createElement("button"), { textContent: label, className: "button" });
      button.addEventListener("click", () => (box.remove(), run()));
      box.append(button);
    }
    document.body.append(box);
    if (kind === "notice") setTimeout(() => box.remove(), 3000);
  };

  window.dash_clientside = { ...window.dash_clientside, quanto: { receive: (text) => void receive(text) } };
})();
