/* What surrounds a Plotly chart: its clicks, and its picture and data to take away. */
(function () {
  "use strict";
  const quanto = window.quanto;
  const { createElement: h, useEffect, useRef } = window.React;
  const SLIDE = { width: 1600, height: 900, font: 26 };

  const plot = (id) => document.getElementById(id)?.querySelector(".js-plotly-plot");
  const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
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

  function forSlide(graph, title, caption) {
    const layout = JSON.parse(JSON.stringify(graph.layout));
    const base = layout.template.layout;
    base.font.size = SLIDE.font;
    for (const axis of [base.xaxis, base.yaxis]) axis.title = { ...axis.title, font: { ...axis.title.font, size: SLIDE.font }, standoff: 18 };
    const setting = document.querySelector(".lead p")?.textContent;
    const text = [setting, caption].filter(Boolean).map(escaped).join("<br>");
    const subtitle = { text, font: { size: 20, color: base.xaxis.tickfont.color } };
    layout.title = { text: `<b>${escaped(title)}</b>`, subtitle, font: { size: 34 }, x: 0.03, y: 0.95, yanchor: "top" };
    layout.margin = { l: 140, r: 60, t: 220, b: 110 };
    const data = JSON.parse(JSON.stringify(graph.data)).map((trace) => {
      for (const [part, key] of [["line", "width"], ["marker", "size"], ["error_y", "thickness"], ["error_y", "width"]]) {
        if (typeof trace[part]?.[key] === "number") trace[part][key] *= 1.8;
      }
      return trace;
    });
    return { data, layout };
  }

  async function savePicture({ chart, title, caption }, format) {
    const size = { width: SLIDE.width, height: SLIDE.height, scale: format === "png" ? 2 : 1 };
    quanto.save(quanto.fileName(title, format), await window.Plotly.toImage(forSlide(plot(chart), title, caption), { format, ...size }));
  }

  /* One row for each point. A grid gives its value; a point with error bars gives their ends. */
  function rows(graph, caption) {
    const axes = graph.layout.scene || graph.layout;
    const name = (axis, fallback) => unescaped(axes[axis]?.title?.text) || fallback;
    const cell = (value) => (typeof value === "string" ? unescaped(value) : value);
    const points = graph.data.flatMap((trace) => {
      const [series, measure] = [unescaped(trace.name), name((trace.yaxis || "y").replace("y", "yaxis"), "y")];
      const row = (x, y, ...more) => ({ series, measure, x: cell(x), y: cell(y), ...Object.assign({}, ...more) });
      if (Array.isArray(trace.z?.[0])) return trace.z.flatMap((line, j) => line.map((value, i) => row(trace.x[i], trace.y[j], { value })));
      const bars = trace.error_y;
      const ends = (y, i) => bars?.array && { low: y - (bars.arrayminus || bars.array)[i], high: y + bars.array[i] };
      return (trace.y || []).flatMap((y, i) => (y === null ? [] : [row(trace.x?.[i], y, ends(y, i), trace.z && { value: trace.z[i] })]));
    });
    const measures = new Set(points.map((point) => point.measure));
    const titles = { series: "series", x: name("xaxis", "x"), y: measures.size > 1 ? "y" : name("yaxis", "y") };
    if (measures.size > 1) titles.measure = "measure";
    for (const key of ["value", "low", "high"]) if (points.some((point) => key in point)) titles[key] = key;
    const keys = Object.keys(titles);
    return [[...Object.values(titles), "source"], ...points.map((point) => [...keys.map((key) => point[key]), caption])];
  }

  quanto.ChartTools = function (props) {
    const button = (label, run) =>
      h("button", { key: label, id: `${props.chart}-${label.toLowerCase()}`, className: "tool", "aria-label": `${label}: ${props.title}`, onClick: run }, label);
    return h("span", { className: "exports" }, [
      button("PNG", () => savePicture(props, "png")),
      button("SVG", () => savePicture(props, "svg")),
      button("CSV", () => quanto.saveCsv(props.title, rows(plot(props.chart), props.caption))),
    ]);
  };
})();
