/* What the page says in passing. */
(function () {
  "use strict";
  const quanto = window.quanto;
  const root = document.documentElement;
  const NOTICE_MS = 3000;

  /* One line at the foot of the window. A "connection" message also dims the results until it is withdrawn. */
  quanto.say = function (text, kind = "notice", extra = null) {
    document.getElementById(`say-${kind}`)?.remove();
    if (kind === "connection") root.dataset.stale = String(Boolean(text));
    if (!text) return;
    const box = Object.assign(document.createElement("div"), { id: `say-${kind}`, className: `toast ${kind}` });
    box.setAttribute("role", ["notice", "working"].includes(kind) ? "status" : "alert");
    box.append(text);
    const buttons = [extra, kind === "problem" && { label: "Close", run: () => {} }].filter(Boolean);
    for (const { label, run } of buttons) {
      const button = Object.assign(document.createElement("button"), { textContent: label, className: "button" });
      button.addEventListener("click", () => (box.remove(), run()));
      box.append(button);
    }
    document.body.append(box);
    if (kind === "notice") setTimeout(() => box.remove(), NOTICE_MS + 40 * text.length);
  };
})();
