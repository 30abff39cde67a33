/* Whatever has `data-help` explains itself when the pointer rests on it or the keyboard reaches it. */
(function () {
  "use strict";
  const DELAY_MS = 450;
  const GAP = 6;
  const tip = Object.assign(document.createElement("div"), { id: "help", hidden: true });
  tip.setAttribute("role", "tooltip");
  let described = null;
  let timer = 0;

  function hide() {
    clearTimeout(timer);
    tip.hidden = true;
    if (described?.getAttribute("aria-describedby") === tip.id) described.removeAttribute("aria-describedby");
  }

  function show(target, owner) {
    if (!owner.isConnected) return;
    document.body.append(Object.assign(tip, { textContent: owner.dataset.help, hidden: false }));
    if (!target.hasAttribute("aria-describedby")) (described = target).setAttribute("aria-describedby", tip.id);
    const box = (owner.closest(".tile") || owner).getBoundingClientRect();
    const fitsBelow = box.bottom + GAP + tip.offsetHeight < innerHeight;
    tip.style.top = `${fitsBelow ? box.bottom + GAP : box.top - GAP - tip.offsetHeight}px`;
    tip.style.left = `${Math.max(GAP, Math.min(box.left, innerWidth - tip.offsetWidth - GAP))}px`;
  }

  function offer(event) {
    hide();
    const { target } = event;
    const owner = target.closest?.("[data-help]");
    // A click also gives the focus, and a drag passes over things: neither asks a question.
    const asks = event.type === "focusin" ? target.matches(":focus-visible") && !target.matches(":hover") : !event.buttons;
    if (owner?.dataset.help && asks) timer = setTimeout(() => show(target, owner), DELAY_MS);
  }

  addEventListener("pointerover", offer);
  addEventListener("focusin", offer);
  for (const name of ["pointerdown", "focusout", "input", "wheel"]) addEventListener(name, hide, true);
  addEventListener("keydown", (event) => event.key === "Escape" && hide());
})();
