/* The line to the server. The page holds the state, sends it with each action, and redraws what the answer changed. */
(function () {
  "use strict";
  const quanto = window.quanto;
  const root = document.documentElement;
  const POLL_MS = 300;
  const PAUSE_MS = 200;
  const LATE_MS = 500;
  const RETRY_MS = [200, 500, 1000, 2000];

  quanto.randomName = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
  const user = quanto.randomName();
  let state = null;
  let shown = {};
  let page = null;
  let link = "";
  const queue = quanto.makeQueue(dispatch);
  let jobs = [];
  let timer = 0;
  let kept = [];

  quanto.url = (path) => quanto.dash.prefix() + path;
  quanto.state = () => state;
  quanto.isIdle = () => root.dataset.busy === "false";

  quanto.send = function (action) {
    root.dataset.busy = "true";
    queue.add(action.dragged ? { ...action, gesture: quanto.steps.gesture() } : quanto.withRecipes(action));
  };

  /* One action at a time, so that each is a step of its own to undo. */
  async function dispatch(action) {
    clearTimeout(timer);
    const isTravel = action.do === "undo" || action.do === "redo";
    if (isTravel) {
      state = quanto.steps.take(action.do, state);
      quanto.say("");
      dispatchEvent(new Event("quanto-restored"));
    }
    const actions = [isTravel ? { do: "poll" } : action];
    const look = { dark: root.dataset.theme === "dark", large: root.dataset.present === "true" };
    const unseen = action.dragged ? outOfSight() : [];
    const late = action.do === "poll" ? 0 : setTimeout(() => (root.dataset.late = "true"), LATE_MS);
    const reply = await quanto.fetch(...quanto.dash.call({ user, jobs, state, shown, unseen, actions, ...look }), Infinity);
    const response = reply.ok && (await quanto.dash.answer(reply).catch(() => null));
    clearTimeout(late);
    delete root.dataset.late;
    if (response) return receive(response, action);
    quanto.say(`${quanto.refusal(reply)} The figures shown are out of date.`, "connection");
    queue.abandon();
    settle();
  }

  function receive(response, action) {
    if (response.step && state) quanto.steps.record(state, action);
    if (response.message) quanto.say(response.message, "notice", response.step && { label: "Undo", run: () => quanto.send({ do: "undo" }) });
    else if (response.step) document.querySelector("#say-notice:has(button)")?.remove();
    ({ state, shown, jobs } = response);
    for (const [id, props] of Object.entries(response.updates)) quanto.dash.setProps(id, props);
    markKept(response.kept);
    if (document.title !== response.title) document.title = response.title;
    quanto.say("", "connection");
    // The server works on the next value while the browser draws this one.
    setTimeout(() => {
      if (!queue.answered()) timer = setTimeout(() => rest(response, action), action.dragged ? PAUSE_MS : 0);
    });
  }

  function rest(response, action) {
    const poll = () => quanto.send({ do: "poll" });
    remember(response, action.do === "open-link");
    // The hand has stopped, so what was put off in the drag is wanted now.
    if (response.poll && action.dragged) return poll();
    settle();
    if (response.poll) timer = setTimeout(poll, POLL_MS);
  }

  /* Blocks that are folded or scrolled away. The server leaves them as they are until the hand stops. */
  function outOfSight() {
    const isUnseen = (block) => {
      if (block.matches("details:not([open]), details:not([open]) *")) return true;
      if (block.matches(".group")) return [...block.children].every(isUnseen);
      const { top, height } = (block.querySelector(".chart") ?? block).getBoundingClientRect();
      const isPeeping = block.querySelector(".chart") && top + height / 4 >= innerHeight;
      return isPeeping || top >= innerHeight || block.getBoundingClientRect().bottom <= 0;
    };
    return [...document.querySelectorAll("#content :is(.card, .group .group)[id]:not(:empty)")].filter(isUnseen).map((block) => block.id);
  }

  /* Those that were left as they are, and so are out of date. They are dimmed, and cannot be exported. */
  function markKept(ids) {
    const blocks = ids.map((id) => document.getElementById(id)).filter(Boolean);
    for (const block of new Set([...kept, ...blocks])) block.toggleAttribute("data-kept", blocks.includes(block));
    kept = blocks;
  }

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
  quanto.fetch = async function (url, options, tries = 6) {
    for (let attempt = 0; ; attempt++) {
      try {
        const response = await fetch(url, options);
        if (![502, 503, 504].includes(response.status)) {
          // Read it here, since a worker may also die halfway through its answer.
          return response.status === 204 ? response : new Response(await response.arrayBuffer(), response);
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

  quanto.refusal = (response) =>
    ({ 401: "Your sign-in has lapsed: reload the page.", 413: "That is too large to send." })[response.status] ||
    `The server refused the request (${response.status}).`;

  quanto.dash.connect(start);
})();
