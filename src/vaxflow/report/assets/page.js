// The page: one region for all sections, each one's own choices, and the address that holds them.

const byId = (id) => document.getElementById(id);
const prose = (text) => text.split(/`([\w.]+)`/).map((part, i) => (i % 2 ? element("code", {}, part) : part));
const unbroken = (text) =>
  text.split(/([\d.]+ %)/).map((part, i) => (i % 2 ? element("span", { className: "whole" }, part) : part));
const items = (lines) => lines.map((line) => element("li", {}, ...prose(line)));

class Section {
  constructor(data, node, page) {
    Object.assign(this, data, { node, page, choices: new Map() });
    this.summary = byId(node.id.replace("study", "summary").replace("dataset", "no-summary"));
    this.pickers = this.menus.map((menu) => menuElement(menu, (i) => this.choose(menu.dim, menu.labels[i])));
    node.querySelector(".menus").append(...this.pickers.map((picker) => picker.node));
    this.cards = this.figures.map((figure) => new FigureCard(figure, this));
    node.querySelector(".figures").append(...this.cards.map((card) => card.node));
    if (this.tables.length) this.cards.push(new TableCard(this.tables, this, node.querySelector(".table")));
  }

  get regions() {
    return this.menus[0];
  }

  allMenus() {
    return [...this.menus, ...this.figures.flatMap((figure) => figure.menus)];
  }

  // The labels of the chosen region and point, which charts across them mark.
  marked() {
    return new Map(this.menus.map((menu) => [menu.dim, menu.labels[positionIn(menu, this.choices)]]));
  }

  choose(dim, label) {
    this.choices.set(dim, label);
    if (dim === "region") this.page.region = this.regions.names[this.regions.labels.indexOf(label)];
    this.page.change(this.node);
  }

  follow(region) {
    const found = this.regions.names.indexOf(region);
    this.covers = found >= 0;
    if (this.covers) this.choices.set("region", this.regions.labels[found]);
    this.menus.forEach((menu, m) => this.pickers[m].show(positionIn(menu, this.choices)));
    Object.assign(this.node.querySelector(".uncovered"), {
      hidden: this.covers,
      textContent: `${region} is not covered here: what follows is for ${describe([this.regions], this.choices)}.`,
    });
    if (this.summary) this.showAnswer();
  }

  showAnswer() {
    const at = this.menus.reduce((i, menu) => i * menu.labels.length + positionIn(menu, this.choices), 0);
    const answer = this.answers[at];
    for (const place of [this.summary, this.node]) {
      place.querySelector(".sentence").replaceChildren(...unbroken(answer.sentence));
      place.querySelector(".basis").textContent = answer.basis;
      place.querySelector(".cautions").replaceChildren(...items(answer.warnings));
    }
    this.node.querySelector(".details").replaceChildren(...items(answer.details));
    this.summary.querySelector(".point").textContent = describe(this.menus.slice(1), this.choices);
  }

  addressKey(dim) {
    return `${this.summary ? "" : "datasets/"}${this.name}.${dim}`;
  }
}

class Page {
  constructor(index) {
    const nodes = document.querySelectorAll("main > section");
    this.sections = index.sections.map((data, i) => new Section(data, nodes[i], this));
    this.region = index.region;
    this.names = [...new Set(this.sections.flatMap((section) => section.regions.names))];
    this.picker = menuElement({ dim: "region", title: "Region", names: this.names }, (i) => {
      this.region = this.names[i];
      this.change(this.sections.findLast(({ node }) => node.getBoundingClientRect().top < 100)?.node);
    });
    byId("region-menu").append(this.picker.node);
  }

  // Show a new choice, while the section that is being read stays where it is on the screen.
  change(anchor) {
    const before = anchor?.getBoundingClientRect().top;
    this.show();
    if (anchor) scrollBy(0, anchor.getBoundingClientRect().top - before);
    this.writeAddress();
  }

  show() {
    this.picker.show(this.names.indexOf(this.region));
    this.sections.forEach((section) => section.follow(this.region));
    const studies = this.sections.filter((section) => section.summary);
    if (studies.length) {
      for (const [id, covers] of [["covering", true], ["elsewhere", false]]) {
        const those = studies.filter((study) => study.covers === covers);
        byId(id).append(...those.map((study) => study.summary));
        byId(id).hidden = byId(`${id}-title`).hidden = !those.length;
      }
      byId("covering-title").textContent = `The answers for ${this.region}`;
    }
    this.sections.forEach((section) => section.cards.forEach((card) => card.update()));
  }

  writeAddress() {
    const address = new URLSearchParams({ region: this.region });
    for (const section of this.sections) {
      for (const [dim, label] of section.choices) {
        const implied = dim === "region" && (section.covers || label === section.regions.labels[0]);
        if (!implied) address.set(section.addressKey(dim), label);
      }
    }
    // A page shown inside another, as in Snakemake's report, may have no address to change.
    if (location.protocol !== "data:" && location.protocol !== "about:") {
      history.replaceState(null, "", `${location.href.split("#")[0]}#${address}`);
    }
  }

  readAddress() {
    const address = new URLSearchParams(location.hash.slice(1));
    const asked = address.get("region");
    const byLabel = this.sections.map(({ regions }) => regions.names[regions.labels.indexOf(asked)]);
    const region = this.names.includes(asked) ? asked : byLabel.find(Boolean);
    this.region = region ?? this.region;
    Object.assign(byId("trouble"), {
      hidden: asked === null || region !== undefined,
      textContent: `The link asks for ${asked}, which this page does not have.`,
    });
    for (const section of this.sections) {
      for (const { dim, labels } of section.allMenus()) {
        const label = labels.find((own) => String(own) === address.get(section.addressKey(dim)));
        if (label !== undefined) section.choices.set(dim, label);
      }
    }
    this.show();
  }
}

function wireBar() {
  const jump = byId("jump").querySelector("select");
  jump.onchange = () => byId(jump.value).scrollIntoView();
  addEventListener("scroll", () => {
    const passed = [...jump.options].findLast(({ value }) => byId(value).getBoundingClientRect().top < 150);
    jump.value = passed?.value ?? "top";
  });
  for (const link of document.querySelectorAll(".summary a")) {
    link.onclick = (event) => (event.preventDefault(), byId(link.hash.slice(1)).scrollIntoView());
  }
  byId("print").onclick = async () => (await drawing, print());
  byId("jump").hidden = byId("print").hidden = false;

  let closed = [];
  addEventListener("beforeprint", () => {
    closed = [...document.querySelectorAll("section details:not([open])")];
    closed.forEach((details) => (details.open = true));
  });
  addEventListener("afterprint", () => closed.forEach((details) => (details.open = false)));
}

async function start() {
  const index = JSON.parse(await textOf(document.body.dataset.index));
  if (index.sections.length) {
    const page = new Page(index);
    page.readAddress();
    wireBar();
    addEventListener("hashchange", () => page.readAddress());
    let resizing;
    addEventListener("resize", () => {
      clearTimeout(resizing);
      resizing = setTimeout(() => page.show(), 200);
    });
  }
  document.body.dataset.ready = "true";
}

start().catch((error) => {
  const textContent = `The figures and menus need a browser from 2023 or later (${error}).`;
  Object.assign(byId("trouble"), { hidden: false, textContent });
  console.error(error);
});
