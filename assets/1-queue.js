/* One request is in flight at a time. What the user does meanwhile waits in order, and a slider's later value replaces
   its earlier one. So charts repaint all through a drag, and end on its last value. */
(function () {
  "use strict";

  function replaces(action, last) {
    if (last?.do !== action.do) return false;
    return action.do === "poll" || Boolean(action.dragged && last.dragged && last.key === action.key);
  }

  window.quanto = window.quanto || {};
  window.quanto.makeQueue = function (send) {
    let waiting = [];
    let inFlight = null;

    function next() {
      inFlight = waiting.shift() ?? null;
      if (inFlight) send(inFlight);
      return inFlight !== null;
    }

    return {
      inFlight: () => inFlight,
      add(action) {
        if (replaces(action, waiting.at(-1))) waiting.pop();
        waiting.push(action);
        if (!inFlight) next();
      },
      /* The answer has come. True if another action was waiting, and has now been sent. */
      answered: next,
      abandon() {
        [waiting, inFlight] = [[], null];
      },
    };
  };
})();
