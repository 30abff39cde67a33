/* A chart as a picture that stands alone on a slide: with its title, its subject, its assumptions and its source. */
(function () {
  "use strict";
  const quanto = window.quanto;
  const SLIDE = { width: 1600, height: 900, font: 26 };
  const TITLE = { size: 34, letters: 78 };
  const SMALL = { size: 20, letters: 138 };
  const LINE = 1.3;

  const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const subjectOf = ({ subject }) => (subject ? [subject] : [...document.querySelectorAll("#picture-subject p")].map((line) => line.textContent));
  // An edit is kept by chart and subject, so that one name's title never heads another's picture.
  const keyOf = (props) => [props.chart, props.title, subjectOf(props)[0]].join("|").slice(0, 900);

  function wordsOf(props) {
    const [title, source] = quanto.state().pictures?.[keyOf(props)] ?? [props.title, props.source];
    return { title, source };
  }

  /* The chart's own note, but for what tells the reader to click. */
  function noteOf({ chart }) {
    const sentences = document.getElementById(`${chart}-note`).textContent.split(/(?<=\.) /);
    return sentences.filter((sentence) => !/\bclick\b/i.test(sentence)).join(" ");
  }

  function wrapped(text, letters) {
    const lines = [""];
    for (const word of text.split(" ")) {
      const longer = `${lines.at(-1)} ${word}`.trim();
      if (longer.length > letters && lines.at(-1)) lines.push(word);
      else lines[lines.length - 1] = longer;
    }
    return lines.filter(Boolean).map(escaped);
  }

  /* Plotly draws a scene's text at a fixed share of the picture, and leaves much of a wide frame empty. */
  function widenScene(layout) {
    for (const name of ["xaxis", "yaxis", "zaxis"]) {
      const axis = layout.template.layout.scene[name];
      axis.tickfont.size = 17;
      axis.title.font.size = 22;
      axis.nticks = 6;
    }
    // From the side that the user has turned it to, but low and far enough for all of it to fit.
    const { x, y } = layout.scene.camera.eye;
    const reach = 3.2 / (Math.hypot(x, y) || 1);
    layout.scene.camera = { eye: { x: x * reach, y: y * reach, z: 1.0 }, center: { x: 0, y: 0, z: -0.3 } };
    layout.scene.aspectratio = { x: 2.3, y: 2.3, z: 1.25 };
    layout.scene.aspectmode = "manual";
    Object.assign(layout.margin, { l: 0, r: 0, t: layout.margin.t - 30, b: layout.margin.b - 90 });
  }

  function forSlide(props, words) {
    const graph = quanto.plot(props.chart);
    const { data, layout } = JSON.parse(JSON.stringify({ data: graph.data, layout: graph.layout }));
    const base = layout.template.layout;
    base.font.size = SLIDE.font;
    for (const axis of [base.xaxis, base.yaxis]) axis.title = { ...axis.title, font: { ...axis.title.font, size: SLIDE.font }, standoff: 18 };
    const title = wrapped(words.title, TITLE.letters);
    const above = subjectOf(props).flatMap((line) => wrapped(line, SMALL.letters));
    const below = [noteOf(props), [props.stamp, words.source].filter(Boolean).join(" · ")].flatMap((line) => wrapped(line, SMALL.letters));
    const [titleHeight, aboveHeight] = [title.length * TITLE.size * LINE, above.length * SMALL.size * LINE];
    layout.margin = { l: 140, r: 60, t: 110 + titleHeight + aboveHeight, b: 125 + below.length * SMALL.size * LINE, autoexpand: true };
    if (layout.scene) widenScene(layout);
    const small = { size: SMALL.size, color: base.xaxis.tickfont.color };
    const subtitle = { text: above.join("<br>"), font: small };
    layout.title = { text: title.map((line) => `<b>${line}</b>`).join("<br>"), subtitle, font: { size: TITLE.size }, x: 0.03, y: 0.96, yanchor: "top" };
    const foot = { xref: "paper", yref: "paper", x: 0, y: 0, xanchor: "left", yanchor: "bottom", xshift: 46 - layout.margin.l, yshift: 12 - layout.margin.b };
    for (const label of [...(layout.annotations || []), ...(layout.shapes || []).map((shape) => shape.label)]) {
      if (label?.font?.size) label.font.size = SLIDE.font - 4;
    }
    layout.annotations = [...(layout.annotations || []), { ...foot, text: below.join("<br>") || " ", font: small, align: "left", showarrow: false }];
    for (const trace of data) {
      for (const [part, key] of [["line", "width"], ["marker", "size"], ["error_y", "thickness"], ["error_y", "width"]]) {
        if (typeof trace[part]?.[key] === "number") trace[part][key] *= 1.8;
      }
    }
    return { data, layout };
  }

  /* Long labels widen the margins, which moves the foot. So the slide is laid out once unseen, to find them. */
  async function withFootInPlace({ data, layout }) {
    if (layout.scene) return { data, layout };
    const unseen = document.body.appendChild(document.createElement("div"));
    unseen.style.cssText = "position: fixed; left: 0; top: 0; visibility: hidden";
    await window.Plotly.newPlot(unseen, structuredClone(data), { ...structuredClone(layout), width: SLIDE.width, height: SLIDE.height }, { staticPlot: true });
    const [frame, area] = [unseen, [...unseen.querySelectorAll(".annotation")].at(-1)].map((part) => part.getBoundingClientRect());
    layout.annotations.at(-1).xshift -= area.left - frame.left - 46;
    window.Plotly.purge(unseen);
    unseen.remove();
    return { data, layout };
  }

  const picture = async (props, words, format, scale) =>
    window.Plotly.toImage(await withFootInPlace(forSlide(props, words)), { format, width: SLIDE.width, height: SLIDE.height, scale });

  quanto.savePicture = async (props, format, words = wordsOf(props)) =>
    quanto.save(quanto.fileName(words.title, format), await picture(props, words, format, format === "png" ? 2 : 1));

  quanto.editPicture = function (props) {
    const make = (name, properties, ...children) => {
      const element = Object.assign(document.createElement(name), properties);
      element.append(...children);
      return element;
    };
    const preview = make("img", { alt: "The picture as it will be saved" });
    const words = wordsOf(props);
    const redraw = async () => (preview.src = await picture(props, words, "png", 0.6));
    const box = (part, label) => {
      const oninput = (event) => (words[part] = event.target.value);
      const onchange = () => (quanto.send({ do: "edit-picture", picture: keyOf(props), ...words }), redraw());
      return make("label", {}, label, make("input", { id: `picture-${part}`, type: "text", maxLength: 300, value: words[part], oninput, onchange }));
    };
    const button = (id, label, onclick, className = "button") => make("button", { id: `picture-${id}`, className, onclick }, label);
    const dialog = make(
      "dialog",
      { id: "picture", ariaLabel: "Edit the picture", onclose: () => dialog.remove(), onkeydown: (event) => event.stopPropagation() },
      preview,
      box("title", "Title"),
      box("source", "Source"),
      make(
        "div",
        { className: "controls head" },
        button("png", "Save PNG", () => quanto.savePicture(props, "png", words), "button primary"),
        button("svg", "Save SVG", () => quanto.savePicture(props, "svg", words)),
        button("close", "Close", () => dialog.close()),
      ),
    );
    document.body.append(dialog);
    dialog.showModal();
    redraw();
  };
})();
