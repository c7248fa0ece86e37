// The form that says what each column of a units table holds, all at once.

import { button, h, options, refill } from "../core/dom.js";
import { counted, dotted } from "../core/format.js";
import { tableOf, twoLines } from "../core/table.js";
import { lastMeaning, rememberMapping } from "../state/mappings.js";
import { upload } from "../state/uploads.js";

/** @import {ApiError} from "../core/http.js" */
/** @import {Choices} from "../controls/inputs.js" */
/** @import {Mapping} from "../state/mappings.js" */
/** @import {Parcel} from "../state/uploads.js" */

const LEAVE_OUT = "ignore";

/**
 * @param {FileColumn} theirs
 * @param {UnitColumn[]} targets
 * @param {string} proposal A column and its measure, or nothing.
 */
function columnRow({ name, examples = [], reason, choices = [], column: readAs }, targets, proposal) {
  const [proposed, proposedMeasure] = proposal.split(":");
  /** @type {Choices} */
  const meanings = [
    ["", readAs ? `As read: ${readAs}` : "Choose…"],
    [LEAVE_OUT, "Leave it out"],
    ...targets.map((one) => /** @type {[string, string]} */ ([one.name, `${one.label} (${one.name})`])),
  ];
  const column = h("select", { required: !readAs, "aria-label": `Meaning of ${name}` });
  const measure = h("select", { "aria-label": `Measure of ${name}` });
  /** A measure that is in doubt is never filled in. @param {string} [chosen] */
  function listMeasures(chosen) {
    const measures = targets.find((one) => one.name === column.value)?.measures ?? [];
    const isInDoubt = measures.length > 1 && choices.some((choice) => choice.includes(":"));
    const values = isInDoubt ? ["", ...measures] : measures;
    refill(
      measure,
      ...options(
        values.map((one) => [one, one || "Choose…"]),
        chosen,
      ),
    );
    measure.required = measures.length > 0;
    measure.hidden = !measures.length;
  }
  column.append(...options(meanings, proposed));
  column.addEventListener("change", () => listMeasures());
  listMeasures(proposedMeasure);
  return {
    cells: [twoLines(name, dotted(examples.join(", "), reason)), column, measure],
    column,
    /** @returns {Mapping} */
    entries: () => (column.value ? [[name, [column.value, measure.value].filter(Boolean).join(":")]] : []),
  };
}

/** @param {string} label @param {ReturnType<typeof columnRow>[]} rows */
function tableOfColumns(label, rows) {
  const columns = ["Your column", "What it holds", "In which measure"];
  return tableOf(label, { columns, rows: rows.map(({ cells }) => cells), textColumns: 3 });
}

/** @param {Parcel} parcel @param {ApiError} question */
export function columnForm(parcel, question) {
  const { question: first = question, mapping: earlier = [] } = parcel.mapped ?? {};
  const given = new Map(earlier);
  /** @param {FileColumn} one */
  const proposal = ({ name, reason, suggestion, choices }) =>
    given.get(name) ?? (reason ? choices?.[0]?.split(":")[0] : lastMeaning(name)) ?? suggestion ?? "";
  const unknown = question.columns.map((one) => columnRow(one, question.targets, proposal(one)));
  const known = question.understood.map((one) => columnRow(one, question.targets, given.get(one.name) ?? ""));
  /** A later question adds to the answers so far. @param {Event} event */
  function submit(event) {
    event.preventDefault();
    const answers = [...unknown, ...known].flatMap(({ entries }) => entries());
    const mapping = [...new Map([...(question === first ? [] : earlier), ...answers])];
    rememberMapping(first, mapping);
    upload({ ...parcel, mapped: { question: first, mapping } });
  }
  function leaveOutTheRest() {
    for (const { column } of unknown) column.value ||= LEAVE_OUT;
  }
  const summary = h("summary", {}, `Check the ${counted(known.length, "column")} that were understood`);
  return h(
    "form",
    { class: "slot column-form", submit },
    tableOfColumns("Unknown columns", unknown),
    known.length > 0 && h("details", {}, summary, tableOfColumns("Understood columns", known)),
    h(
      "div",
      { class: "row" },
      h("button", { class: "primary" }, "Read with this mapping"),
      button("Leave out the rest", leaveOutTheRest),
    ),
  );
}
