const IBAN = /^[A-Z]{2}\d{2}[A-Z\d]{11,30}$/;

/** Without spaces, in capitals. */
export function compactIban(text: string): string {
  return text.replace(/\s/g, "").toUpperCase();
}

export function hasIbanShape(iban: string): boolean {
  return IBAN.test(iban);
}

export function isValidIban(iban: string): boolean {
  return hasIbanShape(iban) && remainderOf(iban.slice(4) + iban.slice(0, 4)) === 1n;
}

/** A SEPA creditor identifier has an IBAN's check digits, which leave out the three characters of its business code. */
export function isValidCreditorId(id: string): boolean {
  return /^[A-Z]{2}\d{2}[A-Z\d]{4,31}$/.test(id) && remainderOf(id.slice(7) + id.slice(0, 4)) === 1n;
}

function remainderOf(text: string): bigint {
  return BigInt([...text].map((character) => Number.parseInt(character, 36)).join("")) % 97n;
}
