// Plotly's drawing is the slowest step after a slider moves. So a plot in sight is drawn at once,
// one out of sight when the page is quiet, and one in a closed view not until that opens.

import { h } from "../core/dom.js";
import { styled } from "./style.js";

const QUIET_MS = 400;
const HEIGHT_PX = 236;
const CONFIG = { displayModeBar: false, showTips: false, doubleClick: false, typesetMath: false };
const AT_ONCE = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };

// Plotly is large, and loads beside the first solve instead of before it.
const plotlyLoaded =
  "Plotly" in window ||
  new Promise((done) => document.getElementById("plotly")?.addEventListener("load", done));

export class Plot {
  element = h("div", { class: "plot", role: "img" });
  /** @type {Figure | null} */
  #figure = null;
  /** All of the last drawing but its points. @type {string | null} */
  #frame = null;
  #isDrawn = true;
  #isBusy = false;
  #inSight = false;
  #widthPx = 0;
  #canDraw = false;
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
    Promise.resolve(plotlyLoaded).then(() => {
      this.#canDraw = true;
      this.#plan();
    });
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
    // After the rest of the page has changed, so that Plotly's measuring lays it out only once.
    if (this.#inSight) queueMicrotask(() => this.#draw());
    else this.#timer = setTimeout(() => this.#draw(), QUIET_MS);
  }

  async #draw() {
    if (!this.#canDraw || this.#isBusy || this.#isDrawn || !this.#figure || !this.#widthPx) return;
    this.#isDrawn = true;
    this.element.toggleAttribute("data-waiting", false);
    // One drawing at a time, or a slow one could land on top of a newer one.
    this.#isBusy = true;
    try {
      await this.#paint(this.#figure);
    } finally {
      this.#isBusy = false;
    }
    if (!this.#isDrawn) this.#plan();
  }

  /**
   * Where only the points have moved, the axes are left alone, which halves the time.
   * @param {Figure} figure
   */
  #paint({ traces, layout, fixedRanges, heightPx = HEIGHT_PX }) {
    const sized = styled({ ...layout, width: this.#widthPx, height: heightPx });
    const before = this.#frame;
    this.#frame = fixedRanges
      ? JSON.stringify([sized, traces.map((trace) => ({ ...trace, x: 0, y: 0 }))])
      : null;
    if (before && before === this.#frame) {
      return Plotly.animate(this.element, { data: traces.map(({ x, y }) => ({ x, y })) }, AT_ONCE);
    }
    const isFirst = !this.element.hasChildNodes();
    // Given a config again, Plotly would measure the page again.
    const drawing = Plotly.react(this.element, traces, sized, isFirst ? CONFIG : undefined);
    if (isFirst && this.#onPoint) this.#listen(this.#onPoint);
    return drawing;
  }

  /** Plotly gives the element its `on` with the first drawing. @param {(point: Json) => void} onPoint */
  #listen(onPoint) {
    const plot = /** @type {any} */ (this.element);
    plot.on("plotly_click", (/** @type {Json} */ event) => onPoint(event.points[0]));
    this.element.classList.add("clickable");
  }
}
