// A study's tables: sortable, and at first narrowed to the chosen region and point.

const FIRST_ROWS = 20;
const MORE_ROWS = 250;
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const SIGNIFICANT = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const NATURAL = new Intl.Collator("en", { numeric: true });

const isMissing = (value) => value === null || Number.isNaN(value);

function cellText(value) {
  if (isMissing(value)) return "–";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value !== "number") return value;
  if (value !== 0 && Math.abs(value) < 1e-5) return value.toExponential(2);
  return (Math.abs(value) >= 1000 ? WHOLE : SIGNIFICANT).format(value);
}

function compareCells(a, b, direction) {
  if (isMissing(a) || isMissing(b)) return isMissing(a) - isMissing(b);
  return direction * (typeof a === "string" ? NATURAL.compare(a, b) : (a > b) - (a < b));
}

class TableCard {
  constructor(tables, section, node) {
    Object.assign(this, { section, node });
    const menu = { dim: "table", title: "Table", names: tables.map(({ title }) => title) };
    const picker = menuElement(menu, (i) => (this.open(tables[i]), this.update()));
    const toggle = (text, menus) => {
      const box = element("input", { type: "checkbox", onchange: () => this.update() });
      const hidden = menus.every(({ labels }) => labels.length === 1);
      return { box, menus, node: element("label", { className: "toggle", hidden }, box, text) };
    };
    this.toggles = [
      toggle("All regions", section.menus.slice(0, 1)),
      toggle("The whole sweep", section.menus.slice(1)),
      toggle("Every choice", []),
    ];
    this.narrowing = element("span", { className: "narrowing" });
    this.grid = element("table");
    this.count = element("span");
    this.more = button("Show more", () => ((this.limit += MORE_ROWS), this.update()));
    node.append(
      element("h3", {}, "The numbers"),
      element("div", { className: "menus" }, picker.node, this.narrowing, ...this.toggles.map(({ node }) => node)),
      element("div", { className: "scroller", tabIndex: 0, role: "region", ariaLabel: "Table" }, this.grid),
      element("p", { className: "count" }, this.count, this.more),
    );
    this.open(tables[0]);
  }

  open(table) {
    Object.assign(this, { table, limit: FIRST_ROWS, sorted: null, direction: 1 });
    const [regions, sweep, own] = this.toggles;
    regions.box.checked = table.length <= FIRST_ROWS;
    sweep.box.checked = table.length <= FIRST_ROWS * regions.menus[0].labels.length;
    own.menus = this.menusThatNarrow(table);
    own.box.checked = false;
    own.node.hidden = !own.menus.length;
    this.pickers = own.menus.map((menu) => ({
      menu,
      ...menuElement(menu, (i) => this.section.choose(menu.dim, menu.labels[i])),
    }));
    this.narrowing.replaceChildren(...this.pickers.map(({ node }) => node));
  }

  // A table that is long even for one region takes the figures' menus, but for its last dimension.
  menusThatNarrow(table) {
    const { menus, figures } = this.section;
    if (table.length <= FIRST_ROWS * menus.reduce((n, { labels }) => n * labels.length, 1)) return [];
    const inner = table.columns.filter(({ name, dimension }) => dimension && !menus.some(({ dim }) => dim === name));
    const offered = figures.flatMap((figure) => figure.menus);
    return inner.slice(0, -1).flatMap(({ name }) => offered.find(({ dim }) => dim === name) ?? []);
  }

  async sortBy(column) {
    this.direction = this.sorted === column ? -this.direction : 1;
    this.sorted = column;
    await this.update();
    this.grid.querySelector("[aria-sort] button")?.focus();
  }

  async update() {
    const { table, section } = this;
    this.node.setAttribute("aria-busy", "true");
    this.pickers.forEach(({ menu, show }) => show(positionIn(menu, section.choices)));
    this.narrowing.hidden = this.toggles.at(-1).box.checked;
    const readers = new Map();
    for (const column of table.columns) readers.set(column.name, await readerOf(column));
    if (table !== this.table) return;
    const matches = (menus) => {
      const wanted = menus.filter(({ dim }) => readers.has(dim));
      const labels = wanted.map((menu) => menu.labels[positionIn(menu, section.choices)]);
      return (row) => wanted.every(({ dim }, m) => readers.get(dim)(row) === labels[m]);
    };
    const narrowed = this.toggles.flatMap(({ box, menus }) => (box.checked ? [] : menus));
    const rows = Array.from({ length: table.length }, (_, i) => i).filter(matches(narrowed));

    // Labels go by the names that the figures use, so a column of the regions' would repeat them.
    const [regions] = section.menus;
    const names = new Map(Object.entries(section.words).map(([dim, pairs]) => [dim, new Map(pairs)]));
    names.set("region", new Map(regions.labels.map((label, i) => [label, regions.names[i]])));
    const columns = table.columns.filter(({ name }) => name !== "region_name" || !readers.has("region"));
    const value = ({ name }, row) => {
      const own = readers.get(name)(row);
      return names.get(name)?.get(own) ?? own;
    };
    if (this.sorted) {
      const keys = new Map(rows.map((row) => [row, value(this.sorted, row)]));
      rows.sort((a, b) => compareCells(keys.get(a), keys.get(b), this.direction));
    }
    const chosen = rows.every(matches(section.menus)) ? () => false : matches(section.menus);
    const cell = (column, row) => {
      const text = cellText(value(column, row));
      return element("td", { className: column.numeric ? "number" : text.length > 24 ? "long" : "" }, text);
    };
    const line = (row) =>
      element("tr", { className: chosen(row) ? "chosen" : "" }, ...columns.map((c) => cell(c, row)));
    this.grid.replaceChildren(
      element("thead", {}, element("tr", {}, ...columns.map((column) => this.heading(column)))),
      element("tbody", {}, ...rows.slice(0, this.limit).map(line)),
    );
    const shown = WHOLE.format(Math.min(this.limit, rows.length));
    this.count.textContent =
      `${shown} of ${WHOLE.format(rows.length)} rows, from ${section.name}/${table.name}.csv. ` +
      "Shares run from 0 to 1, and a dash means that there is no value.";
    this.more.hidden = rows.length <= this.limit;
    this.node.setAttribute("aria-busy", "false");
  }

  heading(column) {
    const sorter = button(column.title, () => this.sortBy(column), { title: column.meaning });
    const cell = element("th", { scope: "col", className: column.numeric ? "number" : "" }, sorter);
    if (column.units) cell.append(element("small", {}, column.units));
    if (this.sorted === column) cell.ariaSort = this.direction > 0 ? "ascending" : "descending";
    return cell;
  }
}
