/* Undo and redo. The page holds the state, so a step back is only the state that it held before. */
(function () {
  "use strict";
  const quanto = window.quanto;
  const { createElement: h, useEffect, useState } = window.React;
  const MOST_STEPS = 100;

  const stacks = { undo: [], redo: [] };
  let lastDrag = null;
  let gesture = 0;
  addEventListener("pointerdown", () => gesture++, true);
  addEventListener("focusin", () => gesture++, true);

  const announce = () => dispatchEvent(new Event("quanto-steps"));

  quanto.steps = {
    gesture: () => gesture,

    /* One drag of a slider is one step, however many values it passes through. */
    record(before, action) {
      const drag = action.dragged ? `${action.key} ${action.gesture}` : null;
      if (!drag || drag !== lastDrag) stacks.undo.push(before);
      if (stacks.undo.length > MOST_STEPS) stacks.undo.shift();
      lastDrag = drag;
      stacks.redo.length = 0;
      announce();
    },

    /* The state one step in this direction, or the same one if there is none. */
    take(direction, now) {
      if (!stacks[direction].length) return now;
      stacks[direction === "undo" ? "redo" : "undo"].push(now);
      lastDrag = null;
      const state = stacks[direction].pop();
      announce();
      return state;
    },
  };

  /* Text that is still being typed keeps the browser's own undo. */
  addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key)) return;
    if (event.target.matches?.("[data-typing=true]")) return;
    event.preventDefault();
    quanto.send({ do: key === "y" || event.shiftKey ? "redo" : "undo" });
  });

  quanto.UndoButtons = function () {
    const [, redraw] = useState(0);
    useEffect(() => {
      const changed = () => redraw((count) => count + 1);
      addEventListener("quanto-steps", changed);
      return () => removeEventListener("quanto-steps", changed);
    }, []);
    const button = (id, label, keys, path) =>
      h(
        "button",
        { key: id, id, className: "button icon", title: `${label} (${keys})`, "aria-label": label, disabled: !stacks[id].length, onClick: () => quanto.send({ do: id }) },
        h("svg", { viewBox: "0 0 16 16", "aria-hidden": true }, h("path", { d: path })),
      );
    return [
      button("undo", "Undo", "Ctrl+Z", "M5.5 2.5 2 6l3.5 3.5M2.5 6H10a3.75 3.75 0 0 1 0 7.5H7"),
      button("redo", "Redo", "Ctrl+Shift+Z", "M10.5 2.5 14 6l-3.5 3.5M13.5 6H6a3.75 3.75 0 0 0 0 7.5h3"),
    ];
  };
})();
