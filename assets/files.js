/* Files and text on their way in and out of the browser. */
(function () {
  "use strict";
  const quanto = window.quanto;
  const POLL_MS = 300;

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

  /* True if the text reached the clipboard. A page served over plain HTTP has only the old way, which may be refused. */
  async function copied(text) {
    try {
      await navigator.clipboard.writeText(text);
      return true;
    } catch {
      const [box, focused] = [document.createElement("textarea"), document.activeElement];
      document.body.append(Object.assign(box, { value: text }));
      box.select();
      const done = document.execCommand("copy");
      box.remove();
      focused?.focus();
      return done;
    }
  }

  /* Says `message` if the text was copied, and otherwise shows it, ready to be copied by hand. */
  quanto.copy = async function (text, message = "") {
    if (await copied(text)) return (quanto.say(message), true);
    quanto.say("The browser did not allow the copy. Press Ctrl+C to copy this:", "problem");
    const box = Object.assign(document.createElement("textarea"), { id: "uncopied", value: text, readOnly: true, rows: 2, ariaLabel: "To copy" });
    document.querySelector("#say-problem button").before(box);
    box.focus();
    box.select();
    return false;
  };

  const settled = () =>
    new Promise((resolve) => (quanto.isIdle() ? resolve() : addEventListener("quanto-idle", resolve, { once: true })));

  async function post(path, body, type) {
    const response = await quanto.fetch(quanto.url(path), { method: "POST", body, headers: { "Content-Type": type } });
    if (!response.ok) throw new Error(quanto.refusal(response));
    return response;
  }

  async function prepared(name) {
    await settled();
    const request = JSON.stringify({ name, state: quanto.state(), ticket: quanto.randomName() });
    quanto.say("Preparing the file…", "working");
    for (;;) {
      const response = await post("download", request, "application/json");
      const named = /filename="?([^";]+)/.exec(response.headers.get("Content-Disposition") || "");
      if (named) return (quanto.say("", "working"), [named[1], await response.blob()]);
      const { error, waiting } = await response.json();
      if (error) throw new Error(error);
      quanto.say(waiting ? "The file is waiting for a free worker…" : "Preparing the file…", "working");
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  }

  async function copyLink(leftOut) {
    await settled();
    const limit = `The data (${leftOut.join(", ")}) is too large for a link, so it opens only on this server. A workspace file holds everything.`;
    const done = await quanto.copy(location.href, leftOut.length ? "" : "Link copied. It holds this view and its data.");
    if (!leftOut.length) return;
    if (done) quanto.say(`Link copied. ${limit}`, "problem", { label: "Save workspace", run: () => quanto.run({ do: "download", name: "workspace" }) });
    else document.getElementById("say-problem").prepend(`${limit} `);
  }

  /* What was typed just before the click may still be on its way, so the text is read once the page is at rest. */
  async function copyText(id) {
    await settled();
    await new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));
    const text = document.getElementById(id)?.textContent;
    if (!text) throw new Error("Nothing was copied, because the figures are out of date.");
    await quanto.copy(text, "Copied as one line.");
  }

  const report = (error) => (quanto.say("", "working"), quanto.say(error.message, "problem"));

  quanto.run = function (action) {
    if (action.do === "download") prepared(action.name).then((file) => quanto.save(...file)).catch(report);
    else if (action.do === "save-recipe") prepared("recipe").then(([, file]) => file.text()).then(quanto.saveRecipe).catch(report);
    else if (action.do === "copy-link") copyLink(action.left_out).catch(report);
    else if (action.do === "copy") copyText(action.from).catch(report);
    else if (action.do === "reveal") reveal(document.getElementById(action.id));
    else quanto.send(action);
  };

  function reveal(block) {
    if (!block) return;
    block.scrollIntoView({ block: "start" });
    block.tabIndex = -1;
    block.focus({ preventScroll: true });
  }

  async function upload(files, action, mostBytes) {
    const megabytes = (bytes) => `${Math.ceil(bytes / 1e6)} MB`;
    const large = files.find((file) => file.size > mostBytes);
    if (large) throw new Error(`${large.name} is ${megabytes(large.size)}. The limit is ${megabytes(mostBytes)} a file.`);
    Object.assign(document.documentElement.dataset, { busy: "true", late: "true" });
    const sent = [];
    for (const file of files) {
      const response = await post("files", file, "application/octet-stream");
      const { digest, error } = await response.json();
      if (error) throw new Error(`${file.name} was not loaded. ${error}`);
      sent.push({ name: file.name, digest });
    }
    quanto.send({ ...action, files: sent });
  }

  quanto.upload = function (files, action, mostBytes) {
    quanto.say("", "problem");
    if (files.length) upload(files, action, mostBytes).catch((error) => (report(error), quanto.send({ do: "poll" })));
  };
})();
