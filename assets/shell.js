/* The top bar, the look, and the blocks that only show text. */
(function () {
  "use strict";
  const quanto = window.quanto;
  const { createElement: h, useEffect, useRef, useState } = window.React;
  const root = document.documentElement;

  const prefersDark = matchMedia("(prefers-color-scheme: dark)");
  const stored = (storage, key, value) => {
    try {
      return value === undefined ? window[storage].getItem(key) : window[storage].setItem(key, value);
    } catch {
      return null; // Storage is switched off: the look lasts until the page is reloaded.
    }
  };
  const theme = () => stored("localStorage", "quanto-theme") || (prefersDark.matches ? "dark" : "light");
  root.dataset.theme = theme();
  root.dataset.present = stored("sessionStorage", "quanto-present") || "false";

  quanto.LookButtons = function () {
    const [, redraw] = useState(0);
    const change = (look) => {
      Object.assign(root.dataset, look);
      if (look.present) document.querySelector("main").scrollTop = 0;
      redraw((count) => count + 1);
      quanto.send({ do: "poll" });
    };
    const present = (on) => (stored("sessionStorage", "quanto-present", String(on)), change({ present: String(on) }));
    useEffect(() => {
      const leave = (event) => event.key === "Escape" && root.dataset.present === "true" && present(false);
      const follow = () => change({ theme: theme() });
      addEventListener("keydown", leave);
      prefersDark.addEventListener("change", follow);
      return () => (removeEventListener("keydown", leave), prefersDark.removeEventListener("change", follow));
    }, []);
    const presenting = root.dataset.present === "true";
    const other = root.dataset.theme === "dark" ? "light" : "dark";
    const switchTheme = () => (stored("localStorage", "quanto-theme", other), change({ theme: other }));
    return [
      h("button", { key: 0, id: "present", className: "button", title: "Large type, the main sliders and one chart at a time. Esc leaves.", onClick: () => present(!presenting) }, presenting ? "Leave" : "Present"),
      h("button", { key: 1, id: "theme", className: "button", title: `Switch to the ${other} theme`, onClick: switchTheme }, other === "dark" ? "Dark" : "Light"),
    ];
  };

  quanto.PageLinks = ({ pages, current }) =>
    pages.map(([name, title]) => {
      const open = (event) => {
        if (event.ctrlKey || event.metaKey || event.shiftKey) return;
        event.preventDefault();
        quanto.send({ do: "set", key: "page", value: name });
      };
      return h("a", { key: name, id: `go-${name}`, href: `#${name}`, "aria-current": name === current ? "page" : undefined, onClick: open }, title);
    });

  quanto.Menu = function ({ label, children }) {
    const menu = useRef();
    useEffect(() => {
      const close = (event) => {
        const stays = event.type === "keydown" ? event.key !== "Escape" : menu.current.contains(event.target) && !event.target.matches("button");
        if (!stays || event.type === "change") menu.current.open = false;
      };
      const events = ["click", "keydown", "change"];
      events.forEach((name) => addEventListener(name, close));
      return () => events.forEach((name) => removeEventListener(name, close));
    }, []);
    return h("details", { className: "menu", ref: menu }, h("summary", { className: "button" }, label), h("div", null, children));
  };

  quanto.Tiles = ({ id, tiles }) =>
    h(
      "dl",
      { id, className: "tiles" },
      tiles.map((tile, index) =>
        h(
          "div",
          { key: index, className: `tile ${tile.tone}` },
          h("dt", tile.help ? { className: "term", tabIndex: 0, "data-help": tile.help } : null, tile.label),
          h("dd", { className: "value" }, tile.value, tile.error && " ", tile.error && h("small", null, tile.error)),
          h("dd", { className: "detail" }, tile.detail),
        ),
      ),
    );

  quanto.Notes = ({ id, notes }) =>
    h(
      "div",
      { id, className: "notes" },
      notes.map((note, index) => h("p", { key: index, className: note.level, role: note.level === "error" ? "alert" : undefined }, note.text)),
    );
})();
