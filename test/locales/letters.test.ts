import { expect, test } from "vitest";
import { LOCALES } from "../../domain/locales/locale.ts";
import { writeLetter } from "../../domain/mail/letters.ts";

function letterOf(more) {
  const values = { issuer: "Soleil", number: "SO-2024-000001", grossEur: "120.00", dueOn: "2024-12-04", ...more };
  return writeLetter(LOCALES.fr, { kind: "invoice", values }, { reader: "Anne", writer: "Soleil" });
}

test("the mail of an invoice that will be debited says so, and asks for no transfer", () => {
  const mandate = { id: "M-7", creditorId: "DE98ZZZ09999999999" };
  expect(letterOf({ mandate }).text).toMatch(/Nous prélèverons 120,00.*4 décembre 2024.*M-7/s);
  expect(letterOf({ mandate }).text).not.toContain("est dû");
  for (const more of [{}, { mandate, grossEur: "-5.00" }, { mandate, title: "cancellation" }])
    expect(letterOf(more).text).not.toContain("prélèverons");
});

test.each([
  ["Example Energy", "d’Example Energy"],
  ["Énergie Verte", "d’Énergie Verte"],
  ["Soleil", "de Soleil"],
])("French writes of %s as %s", (issuer, written) => {
  expect(letterOf({ issuer }).subject).toBe(`Facture SO-2024-000001 ${written}`);
  expect(LOCALES.fr.words.reminder.subject("Rappel", issuer)).toBe(`Rappel ${written}`);
});
