import fc from "fast-check";
import { expect, test } from "vitest";
import { tariffOf } from "../../domain/billing/tariffs.ts";
import { OPEN_END, timelineOf } from "../../domain/market/timeline.ts";
import { rowsOfEdit } from "../../domain/master-data/edit-timeline.ts";
import { FORMS } from "../../domain/master-data/forms.ts";
import { Refusal } from "../../domain/refusal.ts";

const DAYS = ["01", "02", "03", "04", "05", "06"].map((day) => `2025-01-${day}`);

/** Keeps the files of one subject, and reads them by the product's own rules. */
function subject(form: "point" | "tariff") {
  const delivered = [];
  const standing = () =>
    (form === "tariff" ? tariffOf(delivered) : timelineOf(delivered)).map(({ from, to, row }) => ({
      from,
      to,
      cells: row.content.cells,
      rowStart: row.content.validFrom,
    }));
  return {
    standing,
    /** By day, what stands. */
    days: (column: string, part = {}) =>
      DAYS.map((day) => {
        const on = standing().filter(
          ({ from, to, cells }) => from <= day && day < to && cells.register === part.register,
        );
        return on.map(({ cells }) => cells[column]).join();
      }),
    edit(action, of, fields) {
      const rows = rowsOfEdit(FORMS[form], standing(), { action, of, fields });
      const sequence = String(delivered.length).padStart(4, "0");
      const delivery = { tag: sequence, receivedAt: "", sequence };
      for (const [position, { valid_from, valid_to, ...cells }] of rows.entries()) {
        const band = cells.band_from && { from: cells.band_from };
        const content = { ...cells, band, cells, validFrom: valid_from, validTo: valid_to || undefined };
        delivered.push({ delivery, position, content });
      }
      return rows;
    },
  };
}

test("a change from a date delivers one row, which keeps every other cell", () => {
  const point = subject("point");
  point.edit("add", {}, { direction: "consumption", valid_from: DAYS[0], supplier: "A", profile: "H0" });
  expect(
    point.edit("change", { direction: "consumption", valid_from: DAYS[0] }, { valid_from: DAYS[2], supplier: "B" }),
  ).toEqual([{ direction: "consumption", supplier: "B", profile: "H0", valid_from: DAYS[2], valid_to: "" }]);
});

test("a further band ends the one below", () => {
  const tariff = subject("tariff");
  tariff.edit("add", {}, { charge: "use", valid_from: DAYS[0], band_from: "0", price: "1" });
  tariff.edit("add", {}, { charge: "use", valid_from: DAYS[2], band_from: "100", price: "2" });
  expect(tariff.days("band_to")).toEqual(["", "", "100,", "100,", "100,", "100,"]);
  expect(tariff.days("price")).toEqual(["1", "1", "1,2", "1,2", "1,2", "1,2"]);
});

test.each(["point", "tariff"] as const)("any edits of a %s change the days that they name, and no others", (form) => {
  const index = fc.nat(DAYS.length - 1);
  const step = fc.record({
    action: fc.constantFrom("add", "add", "change", "correct", "end", "remove"),
    register: form === "tariff" ? fc.constantFrom("day", "night") : fc.constant(undefined),
    on: index,
    from: index,
    to: fc.option(index, { nil: DAYS.length }),
  });
  const check = (steps) => {
    const edited = subject(form);
    const expected = new Map(["day", "night", undefined].map((register) => [register, DAYS.map(() => "")]));
    for (const [count, { action, register, on, from, to }] of steps.entries()) {
      const of = { charge: "use", direction: "consumption", ...(register && { register }), valid_from: DAYS[on] };
      const old = edited
        .standing()
        .find((one) => one.cells.register === register && one.from <= DAYS[on] && DAYS[on] < one.to);
      try {
        edited.edit(action, of, { price: String(count), valid_from: DAYS[from], valid_to: DAYS[to] ?? "" });
      } catch (error) {
        if (error instanceof Refusal) continue;
        throw error;
      }
      const after = expected.get(register).map((price, day) => {
        if (action === "end") return day >= to ? "" : price;
        if (action !== "remove" && from <= day && day < to) return String(count);
        const isOld = action !== "add" && old.from <= DAYS[day] && DAYS[day] < (old.to ?? OPEN_END);
        return isOld && !(action === "change" && day < from) ? "" : price;
      });
      expected.set(register, after);
      for (const [part, prices] of expected) expect(edited.days("price", { register: part })).toEqual(prices);
    }
  };
  fc.assert(fc.property(fc.array(step, { minLength: 8, maxLength: 16 }), check), { numRuns: 400 });
});
