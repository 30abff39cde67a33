/* What surrounds a Plotly chart: its clicks, and its data to take away. */
(function () {
  "use strict";
  const quanto = window.quanto;
  const { createElement: h, useEffect, useRef } = window.React;

  const plot = (id) => document.getElementById(id)?.querySelector(".js-plotly-plot");
  quanto.plot = plot;
  const unescaped = (text = "") =>
    String(text).replace(/<[^>]*>/g, "").replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&#123;", "{").replaceAll("&amp;", "&");

  quanto.ChartFrame = function ({ chart, height, click, children }) {
    const action = useRef();
    action.current = click;
    // Plotly makes its element later, and may make it again, so it is found when the pointer arrives.
    const listen = () => {
      const graph = plot(chart);
      if (!click || !graph?.on || graph.quantoListening) return;
      graph.quantoListening = true;
      graph.on("plotly_click", ({ points: [{ x, y, customdata }] }) => {
        if (action.current) quanto.send({ ...action.current, x, y, customdata });
      });
    };
    useEffect(listen);
    return h("div", { className: `chart ${height}${click ? " clickable" : ""}`, onPointerMove: listen, onPointerDownCapture: listen }, children);
  };

  /* One row for each point. A grid gives its value; a point with error bars gives their ends. */
  function rows(graph, caption) {
    const axes = graph.layout.scene || graph.layout;
    const name = (axis, fallback) => unescaped(axes[axis]?.title?.text) || fallback;
    const cell = (value) => (typeof value === "string" ? unescaped(value) : value);
    const points = graph.data.flatMap((trace) => {
      const along = trace.orientation === "h" ? "x" : "y";
      const [series, measure] = [unescaped(trace.name), name((trace[`${along}axis`] || along).replace(along, `${along}axis`), along)];
      const row = (x, y, ...more) => ({ series, measure, x: cell(x), y: cell(y), ...Object.assign({}, ...more) });
      if (Array.isArray(trace.z?.[0])) return trace.z.flatMap((line, j) => line.map((value, i) => row(trace.x[i], trace.y[j], { value })));
      const bars = trace.error_y;
      const ends = (y, i) => bars?.array && { low: y - (bars.arrayminus || bars.array)[i], high: y + bars.array[i] };
      return (trace.y || []).flatMap((y, i) => (y === null ? [] : [row(trace.base ? trace.base + trace.x[i] : trace.x?.[i], y, ends(y, i), trace.z && { value: trace.z[i] })]));
    });
    const measures = new Set(points.map((point) => point.measure));
    const titles = { series: "series", x: name("xaxis", "x"), y: measures.size > 1 ? "y" : name("yaxis", "y") };
    if (measures.size > 1) titles.measure = "measure";
    if (measures.size > 1 && graph.data.some((trace) => trace.orientation === "h")) titles.x = "x";
    for (const key of ["value", "low", "high"]) if (points.some((point) => key in point)) titles[key] = key;
    const keys = Object.keys(titles);
    return [[...Object.values(titles), "source"], ...points.map((point) => [...keys.map((key) => point[key]), caption])];
  }

  quanto.ChartTools = function (props) {
    const button = (label, run) =>
      h("button", { key: label, id: `${props.chart}-${label.toLowerCase()}`, className: "tool", "aria-label": `${label}: ${props.title}`, onClick: run }, label);
    const caption = [props.stamp, props.source].filter(Boolean).join(" · ");
    return h("span", { className: "exports" }, [
      props.help && h("span", { key: "help", className: "tool term-mark", tabIndex: 0, role: "note", "aria-label": "Terms used", "data-help": props.help }, "?"),
      button("PNG", () => quanto.savePicture(props, "png")),
      button("SVG", () => quanto.savePicture(props, "svg")),
      button("CSV", () => quanto.saveCsv(props.title, rows(plot(props.chart), caption))),
      h(
        "button",
        { key: "edit", id: `${props.chart}-edit`, className: "tool icon", "aria-label": `Edit the picture: ${props.title}`, "data-help": "Edit the picture's title and source", onClick: () => quanto.editPicture(props) },
        h("svg", { viewBox: "0 0 16 16", "aria-hidden": true }, h("path", { d: "M2.5 13.5l.7-3.2 7.6-7.6 2.5 2.5-7.6 7.6zM9.5 4l2.5 2.5" })),
      ),
    ]);
  };
})();
