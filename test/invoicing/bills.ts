import { draftBill } from "../../domain/invoicing/draft-bill.ts";
import { scaled, sumOf, vatOn } from "../../domain/invoicing/figures.ts";
import { divideRounded } from "../../domain/numbers/decimal.ts";
import { formatEur, parseEur } from "../../domain/numbers/money.ts";
import { addDays, datesBetween } from "../../domain/time/local-date.ts";

export const gridOperator = {
  id: "AT901000",
  name: "Talnetz Almtal GmbH",
  roles: ["grid_operator"],
  vatNumber: "ATU30000003",
  street: "Wehrgasse 7",
  zip: "4644",
  city: "Scharnstein",
  country: "AT",
  iban: "AT419999900000012345",
  bic: "TESTATW1",
  contact: "Kundenservice",
  phone: "+43 1 555 0100",
  email: "service@talnetz.example",
  website: "www.talnetz.example",
  jurisdiction: "Landesgericht Wels",
  registerNumber: "FN 999999z",
  footer: "Talnetz Almtal is an invented company, and its tariffs are invented too.",
};

export const household = {
  id: "K-1001",
  name: "Theresa Hölzl",
  roles: ["customer"],
  street: "Am Mühlbach 3",
  zip: "4645",
  city: "Grünau",
  country: "AT",
};

export const OCTOBER = { from: "2024-10-01", to: "2024-11-01" };
export const POINT = "AT9010000000000000000000000000001";
const issuing = { number: "TN-2024-000017", issuedOn: "2024-12-02", paymentDue: "2024-12-16", signed: false };

/** With the net amount that the rules give. */
export function billLine(kind, description, quantity, price, more = {}) {
  const { time } = more;
  const share = time ? scaled(time.share) * (time.per === "month" ? 12n : 1n) : 1n;
  const divisor = time ? 10n ** 6n * (time.unit === "day" ? 365n : 12n) : kind === "percent" ? 100n : 1n;
  const net = formatEur(divideRounded(scaled(quantity, 3) * scaled(price, 12) * share, divisor * 10n ** 13n));
  const charge = description.toLowerCase().slice(0, 12);
  return { ...OCTOBER, tariff: "T", charge, description, kind, quantity, price, net, vatRate: "20", ...more };
}

export function contractWith(lines, more = {}) {
  const point = { id: POINT, direction: "consumption", profile: "H0" };
  const parts = { billedBefore: [], meters: [], use: [], history: [] };
  return { ...OCTOBER, contract: "C-1001", point, cycle: "2024-10", reason: "periodic", lines, ...parts, ...more };
}

export function billOf(contracts, more = {}) {
  const amounts = contracts.flatMap(({ lines, billedBefore }) => [
    ...lines.map(({ vatRate, net }) => ({ vatRate, cents: parseEur(net) })),
    ...billedBefore.map(({ vatRate, net }) => ({ vatRate, cents: -parseEur(net) })),
  ]);
  const totals = [...Map.groupBy(amounts, ({ vatRate }) => vatRate)].map(([vatRate, ofRate]) => {
    const net = sumOf(ofRate, ({ cents }) => cents);
    return { vatRate, net: formatEur(net), vat: formatEur(vatOn(net, vatRate)) };
  });
  const [net, vat] = ["net", "vat"].map((field) => sumOf(totals, (total) => parseEur(total[field])));
  const key = { issuer: gridOperator.id, payer: household.id, selfBilled: false, run: "billing-2024-10-1" };
  return { ...key, contracts, totals, net: formatEur(net), vat: formatEur(vat), gross: formatEur(net + vat), ...more };
}

export function orderFor(bill, more = {}) {
  return { ...issuing, bill, issuer: gridOperator, payer: household, ...more };
}

export function dailyUse(kwhOn, sharedPart) {
  return datesBetween(OCTOBER.from, OCTOBER.to).map((from, day) => ({
    from,
    to: addDays(from, 1),
    kwh: kwhOn(day).toFixed(3),
    sharedKwh: sharedPart && (kwhOn(day) * sharedPart(day)).toFixed(3),
  }));
}

const reading = { ...OCTOBER, meter: "7700123", methodFrom: "01", methodTo: "02", factor: "1" };

export const householdContract = contractWith(
  [
    billLine("energy", "Grid use, day", "212.400", "0.0612", { register: "1.8.1", productId: "1107" }),
    billLine("energy", "Grid use, night", "97.600", "0.0391", { register: "1.8.2", isEstimated: true }),
    billLine("time", "Standing charge", "1", "48", { time: { share: "31", unit: "day", per: "year" } }),
    billLine("percent", "Municipal levy", "16.82", "6", { vatRate: "n" }),
  ],
  {
    meters: [
      { ...reading, register: "1.8.1", valueFrom: "14246.3", valueTo: "14458.7", kwh: "212.400" },
      { ...reading, register: "1.8.2", valueFrom: "8120", valueTo: "8217.6", kwh: "97.600" },
    ],
    use: dailyUse((day) => 10 + 3 * Math.sin(day * 0.9)),
    history: [
      { from: "2024-08-01", to: "2024-09-01", kwh: "241.120" },
      { from: "2024-09-01", to: "2024-10-01", kwh: "270.004" },
    ],
  },
);

const label = (source, value, unit = "%") => ({ label: "Supplier mix 2023", source, value, unit });

export function householdInvoice(more = {}) {
  const address = { location: "Top 2", street: "Am Mühlbach 3", zip: "4645", city: "Grünau", country: "AT" };
  const notices = {
    labels: [[label("Water", "71.5"), label("Wind", "28.5"), label("CO2", "0", "g/kWh")]],
    infos: [
      [
        {
          info: "complaints",
          type: "general",
          title: "Complaints",
          text: "Write to us first. We answer within five days.",
        },
      ],
    ],
  };
  return draftBill(orderFor(billOf([householdContract]), { addresses: new Map([[POINT, address]]), notices, ...more }));
}

export function producerInvoice(more = {}) {
  const use = dailyUse(
    (day) => 96 + 60 * Math.sin(day * 0.7),
    () => 0.74,
  );
  const lines = [
    billLine("energy", "Energy given to the community", "2233.221", "-0.1933", { basis: "shared", vatRate: "0" }),
  ];
  const contract = contractWith(lines, { use, point: { id: POINT, direction: "generation" } });
  const issuer = { ...gridOperator, id: "RC100001", name: "Energiegemeinschaft Almtal" };
  const payer = { ...household, iban: "AT289999800000054321" };
  return draftBill(orderFor(billOf([contract], { selfBilled: true }), { issuer, payer, ...more }));
}

export function supplierInvoice(points, more = {}) {
  const contracts = Array.from({ length: points }, (_, index) => ({
    ...householdContract,
    contract: `C-${index}`,
    point: { ...householdContract.point, id: `${POINT.slice(0, -5)}${String(index).padStart(5, "0")}` },
  }));
  const payer = { ...household, id: "AT902000", name: "Hügelstrom Vertrieb AG", vatNumber: "ATU40000004" };
  return draftBill(orderFor(billOf(contracts), { payer, ...more }));
}
