/* The controls of components/controls.py. Unlike Dash's own, they send only what the user does, and an answer to an
   earlier value never pulls a slider back from under the hand. */
(function () {
  "use strict";
  const quanto = window.quanto;
  const { createElement: h, useEffect, useRef, useState } = window.React;

  /* What the user entered, shown in place of the server's value until the server has taken it. */
  function useEntered(error) {
    const [entered, setEntered] = useState(null);
    const refused = useRef(error);
    refused.current = error;
    useEffect(() => {
      const release = () => setEntered((now) => (now && (!now.sent || refused.current) ? now : null));
      const forget = () => setEntered(null);
      addEventListener("quanto-idle", release);
      addEventListener("quanto-restored", forget);
      return () => (removeEventListener("quanto-idle", release), removeEventListener("quanto-restored", forget));
    }, []);
    return [entered, setEntered];
  }
  quanto.useEntered = useEntered;

  /* A typed number keeps its digits; a calibrated one is rounded to the slider's. */
  function shownText({ value, digits }) {
    if (typeof value !== "number") return value;
    const [exact, rounded] = [String(value), value.toFixed(digits)];
    if (exact.length <= 8 && Number(rounded) !== value) return exact;
    const small = Math.abs(value) < 10 ** -digits * 10 && Number(rounded) !== value;
    return (small ? value.toFixed(digits + 1) : rounded).replace(/^-(?=[0.]*$)/, "");
  }

  function textBox(props, entered, setEntered, send) {
    const commit = () => entered && !entered.sent && send(entered.value);
    const box = h("input", {
      id: props.id,
      type: "text",
      autoComplete: "off",
      spellCheck: false,
      placeholder: props.placeholder,
      value: entered ? entered.value : shownText(props),
      "data-typing": Boolean(entered && !entered.sent),
      "aria-invalid": Boolean(props.error),
      "aria-describedby": props.error ? `${props.id}-error` : undefined,
      onChange: (event) => setEntered({ value: event.target.value, sent: false }),
      onBlur: commit,
      onKeyDown: (event) => event.key === "Enter" && commit(),
    });
    return h("span", { className: props.range ? "box number" : "box" }, box, props.range && h("span", { className: "unit" }, props.unit));
  }

  function slider(props, entered, send) {
    const [min, max, step] = props.range;
    const value = entered?.dragged ? Number(entered.value) : Number(props.value);
    const share = (point) => `${Math.min(Math.max((point - min) / (max - min), 0), 1) * 100}%`;
    const zero = Math.min(Math.max(0, min), max);
    return h("input", {
      id: `${props.id}-slider`,
      type: "range",
      min,
      max,
      step,
      value,
      style: { "--from": share(Math.min(zero, value)), "--to": share(Math.max(zero, value)) },
      "aria-label": `${props.symbol} ${props.label}`,
      onChange: (event) => send(Number(event.target.value).toFixed(props.digits), true),
    });
  }

  function choices(props, value, send) {
    const buttons = props.options.map(([option, label]) =>
      h("button", { key: option, type: "button", "data-value": option, "aria-pressed": option === value, onClick: () => send(option) }, label),
    );
    return h("div", { id: props.id, className: "options", role: "group", "aria-label": props.label }, buttons);
  }

  quanto.Field = function (props) {
    const { id, kind, error } = props;
    const [entered, setEntered] = useEntered(error);
    const frame = useRef();
    useEffect(() => {
      if (error) frame.current.closest("details")?.setAttribute("open", "");
      else setEntered((now) => (now?.sent && quanto.isIdle() ? null : now));
    }, [error]);
    const send = (value, dragged = false) => {
      setEntered({ value, sent: true, dragged });
      quanto.send({ ...props.action, value, dragged });
    };
    const value = entered ? entered.value : props.value;
    const grouped = kind === "choice" || kind === "tabs";
    const label = h(
      grouped ? "span" : "label",
      { htmlFor: grouped ? undefined : id, className: "label" },
      props.symbol && h("b", { className: "symbol" }, props.symbol),
      props.label,
    );
    const tools = props.tools.map(({ label, action, help }) =>
      h("button", { key: label, type: "button", className: "tool", "data-help": help, "aria-label": label.length > 1 ? undefined : help, onClick: () => quanto.run(action) }, label),
    );
    const origin = props.tag && h("span", { id: `${id}-origin`, className: "origin", "data-origin": props.tag }, h("small", { className: "tag" }, props.tag), tools);
    let input;
    if (grouped) {
      input = choices(props, value, send);
    } else if (kind === "check") {
      input = h("input", { id, type: "checkbox", checked: Boolean(value), onChange: (event) => send(event.target.checked) });
    } else if (kind === "select") {
      const options = props.options.map(([option, text]) => h("option", { key: option, value: option }, text));
      input = h("select", { id, value, onChange: (event) => send(event.target.value) }, options);
    } else {
      input = textBox(props, entered, setEntered, send);
    }
    const still = props.range && props.value !== "" ? ` Still using ${shownText(props)}${props.unit.replace("bp", " bp")}.` : "";
    return h(
      "div",
      { className: `field ${kind} ${props.style}`, "data-help": props.help || undefined, ref: frame },
      label,
      input,
      kind === "slider" ? h("div", { className: "track" }, slider(props, entered, send), origin) : origin,
      error && h("p", { id: `${id}-error`, className: "field-error", role: "alert" }, error + still),
    );
  };

  quanto.Button = ({ id, label, action, primary, pressed, help }) =>
    h(
      "button",
      { id, type: "button", className: primary ? "button primary" : "button", "data-help": help || undefined, "aria-label": label.length > 1 ? undefined : help, "aria-pressed": pressed ?? undefined, onClick: () => quanto.run(action) },
      label,
    );

  quanto.Upload = ({ id, label, action, most_bytes, multiple, primary, help }) =>
    h(
      "label",
      { className: primary ? "button primary upload" : "button upload", "data-help": help || undefined },
      label,
      h("input", {
        id,
        type: "file",
        multiple,
        onChange: (event) => {
          quanto.upload([...event.target.files], action, most_bytes);
          event.target.value = ""; // or the same file could not be sent twice
        },
      }),
    );

  const pasted = new Map();
  quanto.PasteBox = function ({ id, label, action, placeholder, button, is_refused }) {
    const [text, setText] = useState(pasted.get(id) || "");
    const clear = () => (pasted.delete(id), setText(""));
    const refused = useRef();
    refused.current = is_refused;
    const send = () => {
      if (!text.trim()) return;
      quanto.send({ ...action, text });
      if (is_refused === null) clear();
      else addEventListener("quanto-idle", () => requestAnimationFrame(() => setTimeout(() => refused.current || clear())), { once: true });
    };
    const change = ({ target }) => {
      pasted.set(id, target.value);
      setText(target.value);
      if (is_refused && !target.value) quanto.send({ ...action, text: "" });
    };
    return h(
      "div",
      { className: "paste" },
      h("label", { htmlFor: id, className: "label" }, label),
      h("textarea", {
        id,
        rows: 4,
        "data-typing": Boolean(text),
        value: text,
        placeholder,
        spellCheck: false,
        wrap: "off",
        onChange: change,
        onKeyDown: (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && send(),
      }),
      h("button", { id: `${id}-send`, type: "button", className: "button primary", onClick: send }, button),
    );
  };
})();
