// Plotly's drawing is the slowest step after a slider moves. So a plot in sight is drawn at once,
// one out of sight when the page is quiet, and one in a closed view not until that opens.

import { h } from "../core/dom.js";
import { styled } from "./style.js";

const QUIET_MS = 400;
const HEIGHT_PX = 236;
const CONFIG = { displayModeBar: false, showTips: false, doubleClick: false, typesetMath: false };

export class Plot {
  element = h("div", { class: "plot", role: "img" });
  /** @type {Figure | null} */
  #figure = null;
  #isDrawn = true;
  #inSight = false;
  #widthPx = 0;
  #timer = 0;
  /** @type {((point: Json) => void) | undefined} */
  #onPoint;

  /** @param {(point: Json) => void} [onPoint] Hears of clicks on the plot's points. */
  constructor(onPoint) {
    this.#onPoint = onPoint;
    this.element.style.height = `${HEIGHT_PX}px`;
    new IntersectionObserver((entries) => {
      this.#inSight = entries.at(-1)?.isIntersecting ?? false;
      this.#plan();
    }).observe(this.element);
    new ResizeObserver(([{ contentRect }]) => {
      const widthPx = Math.floor(contentRect.width);
      if (widthPx && widthPx !== this.#widthPx) this.#isDrawn = false;
      this.#widthPx = widthPx;
      this.#plan();
    }).observe(this.element);
  }

  /** @param {Figure} figure */
  show(figure) {
    this.#figure = figure;
    this.#isDrawn = false;
    this.element.style.height = `${figure.heightPx ?? HEIGHT_PX}px`;
    this.element.setAttribute("aria-label", figure.summary);
    this.element.toggleAttribute("data-waiting", true);
    this.#plan();
  }

  #plan() {
    clearTimeout(this.#timer);
    if (this.#inSight) this.#draw();
    else this.#timer = setTimeout(() => this.#draw(), QUIET_MS);
  }

  #draw() {
    if (this.#isDrawn || !this.#figure || !this.#widthPx) return;
    const { traces, layout, heightPx = HEIGHT_PX } = this.#figure;
    Plotly.react(this.element, traces, styled({ ...layout, width: this.#widthPx, height: heightPx }), CONFIG);
    this.#isDrawn = true;
    this.element.toggleAttribute("data-waiting", false);
    if (this.#onPoint) this.#listen(this.#onPoint);
    this.#onPoint = undefined;
  }

  /** Plotly gives the element its `on` with the first drawing. @param {(point: Json) => void} onPoint */
  #listen(onPoint) {
    const plot = /** @type {any} */ (this.element);
    plot.on("plotly_click", (/** @type {Json} */ event) => onPoint(event.points[0]));
    this.element.classList.add("clickable");
  }
}
