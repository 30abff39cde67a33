/* A paste or a drop anywhere on the page is read at once. */
(function () {
  "use strict";
  const quanto = window.quanto;
  let mostBytes = Infinity;

  quanto.Intake = function (props) {
    mostBytes = props.most_bytes;
    return null;
  };

  function takeFiles(files) {
    const isWorkspace = files.length === 1 && /\.json$/i.test(files[0].name);
    quanto.upload(files, { do: isWorkspace ? "open-workspace" : "load" }, mostBytes);
  }

  const carriesFiles = (event) => event.dataTransfer?.types.includes("Files");
  const isBox = (target) => target.matches?.("textarea, input[type=text], input[data-cell]");
  const isTakenHere = (event) => carriesFiles(event) || (!isBox(event.target) && event.dataTransfer?.types.includes("text/plain"));

  // A link or a selection that is dragged within the page is not data.
  let fromThisPage = false;
  addEventListener("dragstart", () => (fromThisPage = true));
  addEventListener("dragend", () => (fromThisPage = false));
  addEventListener("dragover", (event) => !fromThisPage && isTakenHere(event) && event.preventDefault());
  addEventListener("drop", (event) => {
    if (fromThisPage || !isTakenHere(event)) return;
    event.preventDefault();
    if (carriesFiles(event)) takeFiles([...event.dataTransfer.files]);
    else quanto.send({ do: "paste", text: event.dataTransfer.getData("text/plain") });
  });

  /* A box keeps a paste of one line. A grid takes a block for itself, and has marked the event as handled. */
  addEventListener("paste", (event) => {
    if (event.defaultPrevented) return;
    const text = event.clipboardData.getData("text/plain");
    const files = [...event.clipboardData.files].filter((file) => !file.type.startsWith("image/"));
    const isOneLine = !text.trim().includes("\n");
    if (!files.length && (!text.trim() || (isBox(event.target) && isOneLine))) return;
    // The paste box is also for typing a run, so a paste into text that is already there joins it.
    if (event.target.matches?.("textarea") && event.target.value.trim()) return;
    event.preventDefault();
    if (files.length) takeFiles(files);
    else quanto.send({ do: "paste", text });
  });

  addEventListener("keydown", (event) => {
    if (event.key === "Escape" && quanto.state()?.drawer.part && !document.querySelector(".menu[open]")) {
      quanto.send({ do: "drawer", part: "" });
      document.getElementById("data")?.focus();
    }
  });
})();
