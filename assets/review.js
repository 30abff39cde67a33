/* Review: the grid of components/sheet.py, and the recipes that this browser keeps. The server holds none of them:
   they go along with each file that is loaded, and it says which one fits. */
(function () {
  "use strict";
  const quanto = window.quanto;
  const { createElement: h, useEffect, useState } = window.React;
  const KEY = "quanto-recipes";
  const MOST_RECIPES = 30;

  function saved() {
    try {
      return JSON.parse(localStorage.getItem(KEY)).filter((recipe) => Array.isArray(recipe.sheets));
    } catch {
      return [];
    }
  }

  function keep(recipes) {
    try {
      localStorage.setItem(KEY, JSON.stringify(recipes.slice(0, MOST_RECIPES)));
    } catch {
      throw new Error("This browser will not store the recipe. Download it instead.");
    }
    dispatchEvent(new Event("quanto-recipes"));
  }

  const layoutOf = (recipe) => JSON.stringify(recipe.sheets.map((sheet) => sheet.layout));
  const others = (recipe) => saved().filter((each) => layoutOf(each) !== layoutOf(recipe));

  quanto.saveRecipe = function (text) {
    const recipe = JSON.parse(text);
    keep([recipe, ...others(recipe)]);
    quanto.say(`Saved the recipe “${recipe.name}” in this browser. It is offered for the next file of this layout.`);
  };

  quanto.withRecipes = (action) =>
    ["load", "paste", "use-recipe"].includes(action.do) ? { ...action, recipes: saved().map((each) => JSON.stringify(each)) } : action;

  quanto.RecipeShelf = function ({ id }) {
    const [recipes, setRecipes] = useState(saved);
    useEffect(() => {
      const changed = () => setRecipes(saved());
      addEventListener("quanto-recipes", changed);
      return () => removeEventListener("quanto-recipes", changed);
    }, []);
    const chip = (recipe) =>
      h(
        "span",
        { key: layoutOf(recipe), className: "recipe" },
        String(recipe.name),
        h("button", { type: "button", className: "tool", "aria-label": `Forget ${recipe.name}`, onClick: () => keep(others(recipe)) }, "Forget"),
      );
    return recipes.length ? h("div", { id, className: "controls" }, h("span", { className: "controls-label" }, "Saved recipes:"), recipes.map(chip)) : null;
  };

  quanto.TextEditor = function ({ id, text, action }) {
    const [draft, setDraft] = useState(text);
    useEffect(() => setDraft(text), [text]);
    const rows = Math.min(Math.max(draft.split("\n").length, 4), 14);
    return h(
      "div",
      { className: "paste span-12" },
      h("textarea", { id, rows, value: draft, "aria-label": "The file's text", "data-typing": draft !== text, spellCheck: false, wrap: "off", onChange: ({ target }) => setDraft(target.value) }),
      h("button", { id: `${id}-send`, type: "button", className: "button primary", disabled: draft === text, onClick: () => quanto.send({ ...action, text: draft }) }, "Read it again"),
    );
  };

  /* The first option is what the reader made of the column; choosing it withdraws the user's own choice. */
  function Choice({ id, choice, column, action }) {
    const [entered, setEntered] = quanto.useEntered("");
    const given = choice.given[column.letter] || "";
    const labels = new Map(choice.options);
    const read = column[choice.name];
    const options = [["", given ? "as read" : labels.get(read) || read || "–"], ...choice.options];
    if (given && !labels.has(given)) options.push([given, given]);
    const onChange = ({ target: { value } }) => {
      setEntered({ value, sent: true });
      quanto.send({ ...action, letter: column.letter, name: choice.name, value });
    };
    return h(
      "select",
      { id, value: entered ? entered.value : given, className: given ? "given" : undefined, "aria-label": `${choice.label} of column ${column.letter}`, onChange },
      options.map(([value, text]) => h("option", { key: value, value }, text)),
    );
  }

  quanto.Sheet = function ({ id, rows, columns, grid, choices, legend, header_row, column, header, span, marked }) {
    const [[row, at], point] = useState([-1, -1]);
    useEffect(() => void document.getElementById("drawer").scrollTo(0, 0), []);
    const first = marked[0];
    useEffect(() => void document.querySelector(".sheet th.marked")?.scrollIntoView({ block: "nearest", inline: "center" }), [first]);
    const [, state, meaning] = grid[row]?.[at] || [];
    const told = legend[state] ? `${columns[at].letter}${rows[row]} · ${legend[state]}${meaning ? `: ${meaning}` : ""}` : "Point at a cell to see how it was read.";
    const choiceRow = (choice) =>
      h(
        "tr",
        { key: choice.name, className: "choices" },
        h("th", { scope: "row" }, choice.label),
        columns.map((each) => h("td", { key: each.letter }, h(Choice, { id: `${id}-${choice.name}-${each.letter}`, choice, column: each, action: column }))),
      );
    const line = (cells, i) =>
      h(
        "tr",
        { key: rows[i] },
        h(
          "th",
          { scope: "row" },
          h(
            "button",
            { id: `${id}-row-${rows[i]}`, type: "button", tabIndex: -1, title: "Make this the header row", "aria-pressed": rows[i] === header_row, onClick: () => quanto.send({ ...header, value: String(rows[i]) }) },
            rows[i],
          ),
        ),
        cells.map(([text, state], j) =>
          h("td", { key: j, "data-state": state, title: text.length > 18 ? text : undefined, className: /^[-+(]?[\d.,]/.test(text) ? "number" : undefined, onPointerEnter: () => point([i, j]) }, text),
        ),
      );
    return h(
      "div",
      { id, className: `sheet span-${span}` },
      h(
        "div",
        { className: "sheet-key" },
        Object.entries(legend).map(([state, label]) => h("span", { key: state, "data-state": state }, label)),
        h("span", { id: `${id}-told`, className: "told", title: told }, told),
      ),
      h(
        "div",
        { className: "sheet-cells", tabIndex: 0, role: "region", "aria-label": "The file's cells", key: `${rows[0]} ${columns[0]?.letter}` },
        h(
          "table",
          null,
          h("thead", null, h("tr", null, h("th"), columns.map(({ letter }) => h("th", { key: letter, scope: "col", className: marked.includes(letter) ? "marked" : undefined }, letter))), choices.map(choiceRow)),
          h("tbody", null, grid.map(line)),
        ),
      ),
    );
  };
})();
