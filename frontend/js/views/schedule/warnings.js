// The result's own warnings, and those that only the page can give.

import { moment, percent } from "../../core/format.js";
import { slot } from "../../core/live.js";
import { noteBanners } from "../../shell/notices.js";
import { neutralResult, solve } from "../../state/answers.js";
import { FIRST_VIEW } from "../../state/fields.js";
import { chosen, hasDates } from "../../state/library.js";
import { whyNoForecast } from "../../state/requests.js";
import { view } from "../../state/view.js";

const COSTLY_SHARE = 0.2;

/** @returns {Notice[]} */
function forecastSetAside() {
  const message = hasDates() && view.centre === "forecast" && whyNoForecast();
  return message ? [{ code: "no_forecast", message, remedy: null }] : [];
}

/** @param {Result} result @returns {Notice[]} */
function costlyCaution({ expected_profit, risk_weight, notices }) {
  const best = neutralResult()?.expected_profit ?? 0;
  const share = best > 0 ? 1 - expected_profit / best : 0;
  const advised = notices.some(({ remedy }) => remedy?.risk_weight);
  if (advised || share < COSTLY_SHARE || risk_weight <= FIRST_VIEW.risk_weight) return [];
  const message = `This much caution gives up ${percent(share, 0)} of the expected profit. The frontier shows what a lower risk weight would keep.`;
  return [{ code: "costly", message, remedy: { risk_weight: FIRST_VIEW.risk_weight } }];
}

/** @returns {Notice[]} */
function recomputed() {
  const when = solve.answer?.job.recomputed_at;
  const message = when && `The stored result was damaged, and was computed again on ${moment(when)}.`;
  return message ? [{ code: "recomputed", message, remedy: null }] : [];
}

function notices() {
  const result = solve.result;
  return [
    ...recomputed(),
    ...forecastSetAside(),
    ...(result ? [...result.notices, ...costlyCaution(result)] : []),
  ];
}

export function warnings() {
  return slot(
    () => [JSON.stringify(notices()), chosen.prices.value],
    () => noteBanners(notices()),
    { class: "messages" },
  );
}
