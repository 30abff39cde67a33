/* Files and text on their way in and out of the browser. */
(function () {
  "use strict";
  const quanto = window.quanto;

  quanto.save = function (name, content) {
    const href = typeof content === "string" ? content : URL.createObjectURL(content);
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  };

  quanto.fileName = (title, extension) =>
    title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 80) + "." + extension;

  /* Rows for a spreadsheet. Text that it would run as a formula gets an apostrophe in front. */
  quanto.delimited = (rows, separator) =>
    rows
      .map((row) =>
        row
          .map((cell) => {
            if (typeof cell !== "string") return cell ?? "";
            const text = /^[=+\-@\t\r]/.test(cell) && !/^-[\d.]+$/.test(cell) ? "'" + cell : cell;
            return /["\n\r\t,;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
          })
          .join(separator),
      )
      .join("\n") + "\n";

  quanto.saveCsv = (title, rows) =>
    quanto.save(quanto.fileName(title, "csv"), new Blob(["\ufeff", quanto.delimited(rows, ",")], { type: "text/csv" }));

  quanto.copy = async function (text) {
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      // A page served over plain HTTP has no clipboard interface.
      const [box, focused] = [document.createElement("textarea"), document.activeElement];
      document.body.append(Object.assign(box, { value: text }));
      box.select();
      document.execCommand("copy");
      box.remove();
      focused?.focus();
    }
  };

  const settled = () =>
    new Promise((resolve) => (quanto.isIdle() ? resolve() : addEventListener("quanto-idle", resolve, { once: true })));

  async function post(path, body, type) {
    const response = await quanto.fetch(quanto.url(path), { method: "POST", body, headers: { "Content-Type": type } });
    if (!response.ok) throw new Error(quanto.refusal(response));
    return response;
  }

  async function download(name) {
    await settled();
    quanto.say("Preparing the file…");
    const response = await post("download", JSON.stringify({ name, state: quanto.state() }), "application/json");
    const named = /filename="?([^";]+)/.exec(response.headers.get("Content-Disposition") || "");
    quanto.say("");
    if (!named) throw new Error((await response.json()).error);
    quanto.save(named[1], await response.blob());
  }

  async function copyLink(leftOut) {
    await settled();
    await quanto.copy(location.href);
    if (!leftOut.length) return quanto.say("Link copied. It holds this view and its data.");
    const text = `Link copied, but the data (${leftOut.join(", ")}) is too large for a link, so it opens only on this server. A workspace file holds everything.`;
    quanto.say(text, "problem", { label: "Save workspace", run: () => quanto.run({ do: "download", name: "workspace" }) });
  }

  const report = (error) => (quanto.say(""), quanto.say(error.message, "problem"));

  quanto.run = function (action) {
    if (action.do === "download") download(action.name).catch(report);
    else if (action.do === "copy-link") copyLink(action.left_out).catch(report);
    else quanto.send(action);
  };

  async function upload(files, action, mostBytes) {
    const megabytes = (bytes) => `${Math.ceil(bytes / 1e6)} MB`;
    const large = files.find((file) => file.size > mostBytes);
    if (large) throw new Error(`${large.name} is ${megabytes(large.size)}. The limit is ${megabytes(mostBytes)} a file.`);
    document.documentElement.dataset.busy = "true";
    const sent = [];
    for (const file of files) {
      const response = await post("files", file, "application/octet-stream");
      sent.push({ name: file.name, digest: (await response.json()).digest });
    }
    quanto.send({ ...action, files: sent });
  }

  quanto.upload = function (files, action, mostBytes) {
    quanto.say("", "problem");
    if (files.length) upload(files, action, mostBytes).catch((error) => (report(error), quanto.send({ do: "poll" })));
  };

  const carriesFiles = (event) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => carriesFiles(event) && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    const isWorkspace = /\.json$/i.test(event.dataTransfer.files[0]?.name);
    const input = document.querySelector(isWorkspace ? "#open-workspace" : "input[data-takes-drops=true]");
    if (!input) return;
    input.files = event.dataTransfer.files;
    input.dispatchEvent(new Event("change", { bubbles: true }));
  });
})();
