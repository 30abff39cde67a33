/* The keys of presentation mode: the arrows step through the charts, and Page Up and Page Down through the views. */
(function () {
  "use strict";
  const quanto = window.quanto;
  const isPresenting = () => document.documentElement.dataset.present === "true";
  const STEPS = {
    ArrowRight: { do: "step-chart", by: 1 },
    ArrowLeft: { do: "step-chart", by: -1 },
    PageDown: { do: "step-view", by: 1 },
    PageUp: { do: "step-view", by: -1 },
  };

  addEventListener("keydown", (event) => {
    const step = STEPS[event.key];
    const isModified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
    if (!step || !isPresenting() || isModified || event.target.matches?.("input, select, textarea")) return;
    event.preventDefault();
    quanto.send(step);
  });

  // After a drag the arrows go back to the charts. A slider that was reached by the keyboard keeps them.
  addEventListener("pointerup", (event) => isPresenting() && event.target.matches?.("input[type=range]") && event.target.blur());
})();
