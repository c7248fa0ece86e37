import { amount, counted, short } from "../core/format.js";
import { colour } from "../core/theme.js";
import { axis, drawn, lineOf, titled } from "./style.js";

/** How ADMM's areas come to agree. @param {Round[]} rounds @returns {Figure | null} */
export function convergenceFigure(rounds) {
  const last = rounds.at(-1);
  if (!last) return null;
  const shared = {
    x: rounds.map(({ round }) => round),
    hovertemplate: "%{y:.3~g}",
    mode: rounds.length < 30 ? "lines+markers" : "lines",
  };
  const primal = rounds.map((round) => round.primal_residual_mw);
  const dual = rounds.map((round) => round.dual_residual);
  // Areas without a boundary agree exactly, and a logarithmic axis has no zero.
  const type = primal.some((residual) => residual > 0) ? "log" : "linear";
  return {
    ...drawn([
      lineOf("Disagreement (primal, MW)", colour("series-1"), { ...shared, y: primal }),
      lineOf("Movement (dual)", colour("series-2"), { ...shared, y: dual }, { dash: "dash" }),
    ]),
    layout: {
      hovermode: "x unified",
      margin: { b: 42 },
      xaxis: axis({ ...titled("Round"), showgrid: false, dtick: rounds.length < 10 ? 1 : undefined }),
      yaxis: axis({ type, tickformat: "~g", dtick: type === "log" ? 1 : undefined }),
    },
    caption: "Residuals at the areas' boundaries, round by round",
    summary: `After ${counted(last.round, "round")} the areas disagree by ${short(last.primal_residual_mw, 2)} MW.`,
    table: () => ({
      columns: ["Round", "Objective", "Primal residual (MW)", "Dual residual"],
      rows: rounds.map(({ round, objective }, index) => [
        String(round),
        amount(objective),
        short(primal[index], 3),
        short(dual[index], 3),
      ]),
    }),
    heightPx: 280,
  };
}
