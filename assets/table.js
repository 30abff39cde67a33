/* The table of components/blocks.py: it sorts, pages and copies, and as a grid it takes typing and pasted blocks. */
(function () {
  "use strict";
  const quanto = window.quanto;
  const { createElement: h, useMemo, useState } = window.React;
  const PAGE_ROWS = 25;

  const onShow = new Map(); // by id: the header and rows, for the copy and CSV buttons
  const unsaved = new Map(); // by id: edits that the server has not taken, which outlive a change of page

  const formats = [];

  function formatted(value, { digits, signed }) {
    if (digits === null) return value;
    if (value === null) return "–";
    formats[digits] ??= new Intl.NumberFormat("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });
    const text = formats[digits].format(Math.abs(value * (1 + 1e-13)));
    return (/[1-9]/.test(text) ? (value < 0 ? "−" : signed ? "+" : "") : "") + text;
  }

  function sorted(rows, { column, sign }) {
    const compare = (a, b) => (typeof a === "string" ? a.localeCompare(b, "en", { numeric: true }) : a - b);
    const months = (cell) => /^(\d+)([MY])$/.exec(cell);
    const tenors = rows.every((row) => months(row[column]));
    const key = (row) => (tenors ? months(row[column])[1] * (row[column].endsWith("Y") ? 12 : 1) : row[column]);
    return [...rows].sort((a, b) => (key(a) === null) - (key(b) === null) || sign * compare(key(a), key(b)));
  }

  function useGrid({ id, columns, edit, error }, saved) {
    const [entered, setEntered] = quanto.useEntered(error);
    const rows = entered?.value || (error && unsaved.get(id)) || saved.map((row) => row.map((cell) => String(cell ?? "")));
    const blank = () => columns.map(() => "");
    const changed = (top, left, block) => {
      const next = [...rows];
      block.forEach((line, i) => {
        next[top + i] = (next[top + i] || blank()).map((cell, j) => line[j - left] ?? cell);
      });
      return next;
    };
    const send = (value) => {
      unsaved.set(id, value);
      setEntered({ value, sent: true });
      quanto.send({ ...edit, rows: value });
    };
    const commit = () => entered && !entered.sent && send(entered.value);
    const cell = (row, i, j) =>
      h("input", {
        value: row[j],
        "aria-label": `${columns[j].label}, row ${i + 1}`,
        "data-cell": `${i},${j}`,
        "data-typing": Boolean(entered && !entered.sent),
        onChange: (event) => setEntered({ value: changed(i, j, [[event.target.value]]), sent: false }),
        onBlur: commit,
        onKeyDown: (event) => {
          const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
          if (!step) return;
          const next = event.target.closest("table").querySelector(`[data-cell="${i + step},${j}"]`);
          event.preventDefault();
          if (next) next.select(), next.focus();
          else commit();
        },
        onPaste: (event) => {
          const text = event.clipboardData.getData("text").replace(/\r?\n$/, "");
          if (!/[\t\n]/.test(text)) return;
          event.preventDefault();
          send(changed(i, j, text.split(/\r?\n/).map((line) => line.split("\t"))));
        },
      });
    return edit && { rows: [...rows, blank()], cell };
  }

  function sparkline(text) {
    if (!text) return "";
    const values = text.split(" ").map(Number);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const spots = values.map((value, i) => [(100 * i) / (values.length - 1), high > low ? (20 * (high - value)) / (high - low) : 10]);
    const label = `From ${values[0]} to ${values.at(-1)}; lowest ${low}, highest ${high}`;
    const end = h("circle", { cx: 100, cy: spots.at(-1)[1], r: 1.6 });
    return h("svg", { className: "sparkline", viewBox: "0 0 100 20", role: "img" }, h("title", null, label), h("polyline", { points: spots.join(" ") }), end);
  }

  function pager(first, count, setPage) {
    const turn = (label, step, disabled) => h("button", { className: "tool", disabled, onClick: () => setPage(first / PAGE_ROWS + step) }, label);
    const last = Math.min(first + PAGE_ROWS, count);
    const text = `Rows ${(first + 1).toLocaleString("en-US")}–${last.toLocaleString("en-US")} of ${count.toLocaleString("en-US")}`;
    return h("div", { className: "pager" }, text, turn("Previous", -1, !first), turn("Next", 1, last === count));
  }

  quanto.Table = function (props) {
    const { id, title, columns, cells, click, totals, error } = props;
    const [order, setOrder] = useState(null);
    const [page, setPage] = useState(0);
    const saved = useMemo(() => (cells[0] || []).map((_, i) => cells.map((column) => column[i])), [cells]);
    const grid = useGrid(props, props.edit ? saved : []);
    const body = saved.slice(0, saved.length - totals);
    const rows = grid ? grid.rows : order && order.column < columns.length ? sorted(body, order) : body;
    const foot = saved.slice(saved.length - totals);
    onShow.set(id, [columns.map((column) => column.label), ...(grid ? saved : rows), ...foot]);

    const first = Math.min(page, Math.max(Math.ceil(rows.length / PAGE_ROWS) - 1, 0)) * PAGE_ROWS;
    const kind = (column) => `${column.digits === null ? "text" : "number"} ${column.tone}`;
    const heading = (column, j) => {
      const sign = order?.column === j ? order.sign : 0;
      const sort = () => setOrder(sign < 0 ? null : { column: j, sign: sign ? -1 : 1 });
      const direction = { 1: "ascending", "-1": "descending" }[sign];
      return h("th", { key: j, scope: "col", className: kind(column), "aria-sort": direction, "data-help": column.help || undefined }, grid || column.is_sparkline ? column.label : h("button", { onClick: sort }, column.label));
    };
    const content = (row, i, j) => {
      if (grid) return grid.cell(row, i, j);
      if (columns[j].is_sparkline) return sparkline(row[j]);
      const text = formatted(row[j], columns[j]);
      return click && !j && i >= 0 ? h("button", { className: "link", onClick: () => quanto.send({ ...click, value: row[0] }) }, text) : text;
    };
    const line = (row, i) => h("tr", { key: i, className: props.indicative?.includes(row[0]) ? "indicative" : undefined }, columns.map((column, j) => h("td", { key: j, className: kind(column) + (String(row[j]).length <= 12 ? " brief" : "") }, content(row, i, j))));
    const table = h(
      "table",
      { className: grid ? "editable" : undefined },
      h("thead", null, h("tr", null, columns.map(heading))),
      h("tbody", null, rows.slice(first, first + PAGE_ROWS).map((row, i) => line(row, first + i))),
      totals > 0 && h("tfoot", null, foot.map((row, i) => line(row, -1 - i))),
    );
    return h(
      "div",
      { id, className: "table" },
      h("div", { className: "scroll", tabIndex: 0, role: "group", "aria-label": title }, table),
      rows.length > PAGE_ROWS && pager(first, rows.length, setPage),
      error && h("p", { id: `${id}-error`, className: "field-error", role: "alert" }, `${error} The results are still those of the last valid grid.`),
    );
  };

  quanto.TableTools = function ({ table, title, stamp }) {
    const rows = () => onShow.get(table).map((row, i) => (stamp ? [...row, i ? stamp : "origin"] : row));
    const copy = () => quanto.copy(quanto.delimited(rows(), "\t"), "Table copied. Paste it into a spreadsheet.");
    const button = (label, run) => h("button", { key: label, id: `${table}-${label.toLowerCase()}`, className: "tool", "aria-label": `${label}: ${title}`, onClick: run }, label);
    return h("span", { className: "exports" }, button("Copy", copy), button("CSV", () => quanto.saveCsv(title, rows())));
  };
})();
