import { expect, test } from "vitest";
import { readSigningKeys } from "../../domain/formats/invoice/signing-keys.ts";
import { paymentReferenceOf } from "../../domain/invoicing/issuing.ts";
import { defaultPrefixesOf, invoiceNumberOf, partsOfNumber } from "../../domain/invoicing/numbers.ts";

test.each([
  [17, "2024-000017"],
  [9_999_999, "2024-9999999"],
  [10_000_000, "10000000"],
])("the document in place %i is paid with %s", (place, reference) => {
  const number = invoiceNumberOf("GRIDA", "2024-12-02", place);
  expect([paymentReferenceOf(number), partsOfNumber(number)]).toEqual([reference, { prefix: "GRIDA", place }]);
});

test.each(["GRID-A", "AT901000", "Энерго", "7"])("%s has several sound default prefixes", (id) => {
  const prefixes = [...defaultPrefixesOf(id).take(5)];
  expect(new Set(prefixes).size).toBe(5);
  for (const prefix of prefixes) expect(prefix).toMatch(/^[A-Z0-9]{1,6}$/);
});

test("each signing key is its own party's", () => {
  const block = (label, body) => `-----BEGIN ${label}-----\n${body}\n-----END ${label}-----\n`;
  const keyOf = (name) => ({ privateKeyPem: block("PRIVATE KEY", name), certificatePem: block("CERTIFICATE", name) });
  const pemOf = (name) => Object.values(keyOf(name)).join("");
  const others = `Party: GRID-A\r\n${pemOf("a")}party:Sonne Almtal \n${pemOf("b")}`;
  const byParty = new Map([
    ["GRID-A", keyOf("a")],
    ["Sonne Almtal", keyOf("b")],
  ]);
  expect(readSigningKeys(`${pemOf("own")}${others}`)).toEqual({ operator: keyOf("own"), byParty });
  expect(readSigningKeys(`\n${others}`)).toEqual({ operator: undefined, byParty });
  expect(readSigningKeys(undefined).operator).toBeUndefined();
});
