import fc from "fast-check";
import { expect, test } from "vitest";
import { billingPeriod } from "../../domain/billing/cycle.ts";
import { billedBeforeOf, differencesOf, isToBeBilled, taskFor } from "../../domain/billing/differences.ts";
import { addDays, datesBetween, monthOf, monthsThrough } from "../../domain/time/local-date.ts";
import { contract, rate, tariff, usageOf, zone } from "./rating.ts";

const MONTHS = monthsThrough("2024-01", "2024-12");
const DAYS = datesBetween("2024-01-01", "2025-01-01");
const day = fc.constantFrom(...DAYS);
const cycle = fc.constantFrom("month", "quarter", "year");

/** Whole tens of Wh, so that at whole euros a kWh no line is rounded. */
const milliWhAt = (level, month, offset) => ((offset * 7 + Number(month.slice(5)) + level) % 13) * 10_000;
const USAGES = [0, 1, 2].map((level) => usageOf((month, offset) => milliWhAt(level, month, offset)));

/** Each charge has a VAT rate of its own, by which its amounts are told apart. All cost `euros` a kWh or a day. */
function chargesAt(euros, validity) {
  const row = (charge, vatRate, more) => ({ charge, vatRate, price: String(euros), ...validity, ...more });
  return [
    row("plain", "1"),
    row("windows", "2"),
    row("windows", "2", { window: { weekdays: { first: 6, last: 1 } } }),
    row("bands", "3", { band: { from: "0", to: "70.5" } }),
    row("bands", "3", { band: { from: "70.5" } }),
    row("days", "4", { kind: "time", per: "year", price: String(euros * 365) }),
  ];
}

const state = fc.record({
  start: day,
  moves: fc.array(day, { maxLength: 3 }),
  cycles: fc.array(cycle, { minLength: 4, maxLength: 4 }),
  withdrawn: fc.option(fc.nat(3)),
  priceChange: day,
  level: fc.nat(2),
});

const event = fc.oneof(
  { weight: 5, arbitrary: fc.record({ bill: fc.constantFrom(...MONTHS) }) },
  {
    weight: 2,
    arbitrary: fc.record({
      change: state,
      field: fc.constantFrom("start", "moves", "cycles", "withdrawn", "priceChange", "level"),
    }),
  },
  { weight: 1, arbitrary: fc.record({ cancel: fc.nat() }) },
);

/** One tenant after another at the same point. */
function contractsOf({ start, moves, cycles, withdrawn }) {
  const starts = [...new Set([start, ...moves.filter((move) => move > start)])].sort();
  return [0, 1, 2, 3].map((index) => {
    const row = { contract: `K${index}`, payer: `P${index}`, cycle: cycles[index] };
    const isHeld = starts[index] && index !== withdrawn;
    return isHeld ? contract({ ...row, validFrom: starts[index], validTo: starts[index + 1] }) : undefined;
  });
}

/** Returns how many postings it has added. */
function billMonth(now, month, ledgers) {
  const { priceChange } = now;
  const prices = tariff(...chargesAt(1, { validTo: priceChange }), ...chargesAt(2, { validFrom: priceChange }));
  const before = ledgers.flat().length;
  for (const [index, held] of contractsOf(now).entries()) {
    const task = taskFor(held, ledgers[index], month);
    const post = (terms, lines, earlier) => {
      const billed = { lines, billedBefore: billedBeforeOf(earlier) };
      if (isToBeBilled(billed)) ledgers[index].push({ ...terms, month, nets: differencesOf([billed]) });
    };
    for (const reversed of task.reverse) post(reversed[0], [], reversed);
    if (!task.rate) continue;
    const { from, to } = billingPeriod(held, task.rate.cycle);
    const terms = {
      payer: held.payer,
      selfBilled: false,
      point: { id: "M", direction: "consumption" },
      cycle: task.rate.cycle,
    };
    post(terms, rate(held, prices, from, to, { usage: USAGES[now.level] }), task.rate.before);
  }
  return ledgers.flat().length - before;
}

/** Day by day and quarter-hour by quarter-hour, without slices, cycles or runs. */
function centsOwed(held, { priceChange, level }) {
  const owed = { energy: 0, days: 0 };
  for (const date of DAYS.filter((one) => held?.rows.some(({ from, to }) => from <= one && one < to))) {
    const euros = date < priceChange ? 1 : 2;
    const { offset, length } = zone.month(monthOf(date)).days[Number(date.slice(8)) - 1];
    for (let at = offset; at < offset + length; at++)
      owed.energy += (milliWhAt(level, monthOf(date), at) / 10_000) * euros;
    owed.days += 100 * euros;
  }
  return [owed.energy, owed.energy, owed.energy, owed.days];
}

test("after any history, one more run of each month leaves no day or kWh billed twice or left out", () => {
  const order = fc.shuffledSubarray(MONTHS, { minLength: 12 });
  const property = fc.property(
    state,
    fc.array(event, { maxLength: 25, size: "max" }),
    order,
    (first, events, months) => {
      let now = first;
      const ledgers = [[], [], [], []];
      for (const { bill, change, field, cancel } of events) {
        const postings = ledgers.flat();
        if (bill) billMonth(now, bill, ledgers);
        else if (change) now = { ...now, [field]: change[field] };
        else if (postings.length > 0) postings[cancel % postings.length].nets = [];
      }
      for (const month of months) billMonth(now, month, ledgers);
      for (const [index, held] of contractsOf(now).entries()) {
        const nets = ledgers[index].flatMap((posting) => posting.nets);
        const centsAt = (vatRate) =>
          nets.reduce((sum, one) => sum + (one.vatRate === vatRate ? Number(one.net.replace(".", "")) : 0), 0);
        expect(["1", "2", "3", "4"].map(centsAt)).toEqual(centsOwed(held, now));
      }
      expect(months.map((month) => billMonth(now, month, ledgers))).toEqual(months.map(() => 0));
    },
  );
  fc.assert(property, { numRuns: 60 });
});

const decimal = (least, most, decimals) =>
  fc.integer({ min: least, max: most }).map((units) => (units / 10 ** decimals).toFixed(decimals));
const price = decimal(-50_000_000, 500_000_000, 6);
const prorated = {
  price,
  per: fc.constantFrom("month", "year"),
  proration: fc.constantFrom("days", "months", "begun", "cutoff"),
};

/** As a reader with a calculator would, but in fractions. */
function recomputed({ kind, quantity, price, time }) {
  const fraction = (text) => [BigInt(text.replace(".", "")), 10n ** BigInt(text.split(".")[1]?.length ?? 0)];
  const perDivisor = {
    "day year": [1n, 365n],
    "day month": [12n, 365n],
    "month year": [1n, 12n],
    "month month": [1n, 1n],
  };
  const factors = [fraction(quantity), fraction(price), kind === "percent" ? [1n, 1n] : [100n, 1n]];
  if (time) factors.push(fraction(time.share), perDivisor[`${time.unit} ${time.per}`]);
  const [top, bottom] = factors.reduce((left, right) => [left[0] * right[0], left[1] * right[1]]);
  return (top * 2n + (top < 0n ? -bottom : bottom)) / (bottom * 2n);
}

test("every line can be recomputed from its printed figures", () => {
  const charges = fc.tuple(
    fc.record({ charge: fc.constant("use"), price }),
    fc.record({ charge: fc.constant("spot"), index: fc.constant("reference"), price }),
    fc.record({ charge: fc.constant("fee"), kind: fc.constant("time"), ...prorated }),
    fc.record({
      charge: fc.constant("peak"),
      kind: fc.constant("peak"),
      averageMonths: fc.integer({ min: 1, max: 4 }),
      ...prorated,
    }),
    fc.record({ charge: fc.constant("joining"), kind: fc.constant("once"), price }),
    fc.record({
      charge: fc.constant("levy"),
      kind: fc.constant("percent"),
      of: fc.constant(["use", "spot", "fee"]),
      price,
      validFrom: day,
    }),
  );
  const sizes = fc.tuple(
    fc.integer({ min: 1, max: 100 }),
    fc.integer({ min: 10_000, max: 2_000_000_000 }),
    decimal(1, 900_000, 3),
  );
  const property = fc.property(charges, day, sizes, (rows, from, [days, most, quantity]) => {
    const usage = usageOf((_, offset) => (offset * 7_919_131) % most);
    const referencePrices = (month) =>
      Float64Array.from({ length: zone.month(month).length }, (_, at) => ((at * most) % 400_000_000) - 50_000_000);
    const lines = rate(contract({ validFrom: from, quantity }), tariff(...rows), from, addDays(from, days), {
      usage,
      referencePrices,
    });
    expect(lines.length).toBeGreaterThanOrEqual(3);
    expect(lines.map(({ net }) => BigInt(net.replace(".", "")))).toEqual(lines.map(recomputed));
    for (const line of lines)
      expect(`${line.quantity} ${line.time?.share ?? 1}`).toMatch(/^-?\d+(\.\d{1,3})? \d+(\.\d{1,6})?$/);
  });
  fc.assert(property, { numRuns: 60 });
});
