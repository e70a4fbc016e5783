// One model's pictures, and its diagram as a control panel.

import { field } from "./fields.js";

const NUDGES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class Side {
  /** `bench` gives `models`, `place`, `describe(name)`, `run()` and `look()`. */
  constructor(bench, { model, lesions = {}, constants = {} }) {
    Object.assign(this, { bench, model, gaze: bench.place, lesions: { ...lesions }, constants: { ...constants } });
    this.root = document.querySelector("#side").content.firstElementChild.cloneNode(true);
    const choice = this.find(".model");
    choice.append(...bench.models.map(name => new Option(name, name, false, name === model)));
    choice.onchange = () => this.reset(choice.value);
    this.find(".restore").onclick = () => this.reset(this.model);
    this.find(".cut").onclick = () => { this.scale((this.lesions[this.part] ?? 1) ? 0 : 1); this.choose(this.part); };
    for (const picture of this.root.querySelectorAll(".picture")) {
      picture.onclick = event => this.moveRing(event.offsetX / picture.clientWidth, event.offsetY / picture.clientHeight);
      picture.onkeydown = event => {
        if (!NUDGES[event.key]) return;
        event.preventDefault();
        const [right, down] = NUDGES[event.key].map(sign => sign / (event.shiftKey ? 10 : 64));
        this.moveRing(this.gaze.x + right, this.gaze.y + down);
      };
    }
    this.ready = this.load();
  }

  find(selector) { return this.root.querySelector(selector); }

  moveRing(...place) {
    const [x, y] = place.map(share => Math.min(Math.max(share, 0), 1));
    this.gaze = this.bench.place = { x, y, frame: this.gaze.frame };
    this.bench.look();
  }

  toJSON() { return { model: this.model, lesions: this.lesions, constants: this.constants }; }

  reset(model) {
    Object.assign(this, { model, lesions: {}, constants: {} });
    this.ready = this.load();
    this.bench.run();
  }

  async load() {
    const model = this.model, about = await this.bench.describe(model);
    if (model !== this.model) return;
    Object.assign(this, { about, area: about.area });
    this.find(".description").textContent = about.description;
    const diagram = new DOMParser().parseFromString(about.diagram, "image/svg+xml").documentElement;
    this.find(".diagram").replaceChildren(diagram);
    this.parts = new Map();
    for (const group of diagram.querySelectorAll("[data-area], [data-connection]")) {
      const name = group.dataset.area ?? group.dataset.connection;
      this.parts.set(name, group);
      for (const [key, value] of [["tabindex", 0], ["role", "button"], ["aria-label", name]]) group.setAttribute(key, value);
      if (group.dataset.connection) {  // a thin line is hard to hit
        const grip = group.appendChild(group.querySelector("path").cloneNode());
        grip.removeAttribute("marker-end");
        grip.classList.add("grip");
      }
      group.onclick = () => this.choose(name);
      group.onkeydown = event => {
        if (event.key !== "Enter" && event.key !== " ") return;
        event.preventDefault();
        this.choose(name);
        this.find(".cut").focus({ preventScroll: true });
      };
    }
    this.choose(this.area);
  }

  choose(name) {
    this.part = name;
    if (this.parts.get(name).dataset.area && name !== this.area) {
      this.area = name;
      this.bench.look();
    }
    const prefix = `areas.${name}.`;
    const constants = Object.entries(this.about.constants).filter(([key]) => key.startsWith(prefix) || !key.includes("."));
    this.find(".part h2").textContent = name;
    this.find(".part .fields").replaceChildren(
      field("strength", this.lesions[name] ?? 1, { default: 1, meaning: "0 cuts it, and 1 leaves it whole" }, x => this.scale(x)),
      ...constants.reverse().map(([key, about]) => field(
        key.replace(prefix, ""), this.constants[key] ?? about.default, { ...about, whole: !key.includes(".") },
        value => { this.constants[key] = value; this.bench.run(); })));
    this.mark();
  }

  scale(factor) {
    if (factor === 1) delete this.lesions[this.part];
    else this.lesions[this.part] = factor;
    this.mark();
    this.bench.run();
  }

  mark() {
    for (const [name, group] of this.parts) {
      group.classList.toggle("chosen", name === this.part);
      group.classList.toggle("shown", name === this.area);
      group.classList.toggle("lesioned", name in this.lesions);
    }
    this.find(".cut").textContent = this.lesions[this.part] === 0 ? "Mend it" : "Cut it";
  }

  show({ gaze, ...panels }) {
    this.gaze = gaze;
    for (const ring of this.root.querySelectorAll(".ring")) Object.assign(ring.style, { left: `${100 * gaze.x}%`, top: `${100 * gaze.y}%` });
    for (const [name, [source, caption]] of Object.entries(panels)) {
      this.find(`.${name} img`).src = source;
      this.find(`.${name} figcaption`).textContent = caption;
    }
  }
}
