import fc from "fast-check";
import { LANGUAGES } from "../../domain/locales/language.ts";
import { formatDecimal } from "../../domain/numbers/decimal.ts";
import { billLine, billOf, contractWith, gridOperator, household, OCTOBER, orderFor, POINT } from "./bills.ts";
import { party } from "./market.ts";

const marks = [...'aZ9 é/&<"\n\u0007\u00a0\u202e…😀', "]]>", "x".repeat(60), "many words ".repeat(20)];
const anyText = fc.string({ unit: fc.constantFrom(...marks), maxLength: 6 });
const anyId = fc.constantFrom("AT902000", "7", "Łódź (a+b):1", "x".repeat(64), POINT);
/** Of every order of magnitude, up to so many digits. */
const decimal = (digits, decimals, signs = [1n]) =>
  fc
    .tuple(fc.bigInt(0n, 10n ** BigInt(digits + decimals)), fc.nat(digits + decimals), fc.constantFrom(...signs))
    .map(([count, shift, sign]) => formatDecimal((sign * count) / 10n ** BigInt(shift), decimals, 0));
const vatRate = fc.constantFrom("20", "5.5", "0", "n");
const per = fc.constantFrom("year", "month");
const time = fc.oneof(
  fc.record({ share: fc.integer({ min: 1, max: 31 }).map(String), unit: fc.constant("day"), per }),
  fc.record({ share: decimal(0, 6), unit: fc.constant("month"), per }),
);
const remarks = fc.record(
  {
    vatRate,
    charge: anyId,
    productId: fc.oneof(anyId, fc.constant("1107")),
    register: anyId,
    isEstimated: fc.boolean(),
    basis: fc.constant("shared"),
    window: fc.constant({ months: "10-3", weekdays: "6", hours: "22:00-06:00" }),
    band: fc.constantFrom({ from: "0", to: "100" }, { from: "100" }),
  },
  { requiredKeys: ["vatRate", "charge"] },
);
const line = fc
  .tuple(
    fc.constantFrom("energy", "time", "peak", "once", "percent"),
    anyText,
    decimal(5, 3, [1n, 1n, -1n]),
    fc.oneof(decimal(2, 6, [1n, -1n]), decimal(1, 12, [1n, -1n])),
    remarks,
    time,
  )
  .map(([kind, description, quantity, price, more, time]) =>
    billLine(kind, description, quantity, price, {
      ...more,
      time: ["time", "peak"].includes(kind) ? time : undefined,
    }),
  );
const index = fc.oneof(decimal(5, 1), decimal(14, 15));
const meter = fc.record({
  from: fc.constantFrom("2024-10-01", "2023-12-31"),
  to: fc.constant(OCTOBER.to),
  meter: fc.oneof(anyId, anyText),
  register: fc.oneof(anyId, fc.constantFrom("1-0:2.8.0", "")),
  valueFrom: index,
  valueTo: index,
  factor: fc.constantFrom("1", "40", "0.000000000000001"),
  kwh: decimal(9, 3),
});
const contract = fc
  .record({
    contract: anyId,
    point: fc.option(fc.record({ id: anyId, direction: fc.constantFrom("generation", "pumping"), profile: anyId }), {
      nil: undefined,
    }),
    cycle: fc.constantFrom("2024-10", "2024-Q4", "2024"),
    reason: fc.constantFrom("periodic", "final", "recalculation", "reversal"),
    lines: fc.array(line, { maxLength: 4 }),
    billedBefore: fc.array(fc.record({ run: fc.constantFrom("r1", "r2"), vatRate, net: decimal(4, 2, [1n, -1n]) }), {
      maxLength: 2,
    }),
    meters: fc.array(meter, { maxLength: 2 }),
    use: fc.array(fc.record({ kwh: decimal(9, 3), sharedKwh: fc.option(decimal(3, 3), { nil: undefined }) }), {
      maxLength: 1,
    }),
  })
  .map((parts) => contractWith([], { ...parts, use: parts.use.map((use) => ({ ...OCTOBER, ...use })) }));
const terms = fc.record({
  selfBilled: fc.boolean(),
  language: fc.constantFrom(...LANGUAGES),
  payer: anyId,
  recipient: fc.option(anyId, { nil: undefined }),
  text: anyText,
});

/** Negative, zero and tiny figures, long and odd texts, and ids that the schema's alphabets refuse. */
export const anyBillOrder = fc
  .tuple(fc.array(contract, { minLength: 1, maxLength: 6 }), terms)
  .map(([contracts, { selfBilled, language, payer, recipient, text }]) =>
    orderFor(billOf(contracts, { selfBilled, payer }), {
      language,
      issuer: { ...gridOperator, footer: text.slice(0, 500), registerNumber: text.slice(0, 60) },
      payer: { ...party, id: payer },
      recipient: recipient && { ...household, id: recipient },
      corrects: [{ run: "r1", number: "TN-2024-000003", issuedOn: "2024-11-26" }],
    }),
  );
