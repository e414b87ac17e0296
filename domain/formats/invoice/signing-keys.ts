import type { SigningKey } from "./signature.ts";

const PARTY_HEADING = /^[ \t]*Party:[ \t]*(.*?)\s*$/im;
const PEM_BLOCK = /-----BEGIN [A-Z ]+-----[^-]+-----END [A-Z ]+-----/g;

export interface SigningKeys {
  readonly operator?: SigningKey;
  readonly byParty: ReadonlyMap<string, SigningKey>;
}

/** A PEM text in which a line `Party: <id>` begins each issuer's key. What stands before the first is the operator's. */
export function readSigningKeys(pem: string | undefined): SigningKeys {
  const [leading, ...sections] = pem?.split(PARTY_HEADING) ?? [];
  const byParty = new Map<string, SigningKey>();
  for (let at = 0; at < sections.length; at += 2) byParty.set(sections[at] as string, keyIn(sections[at + 1] ?? ""));
  const hasNone = leading === undefined || (sections.length > 0 && leading.trim() === "");
  return { operator: hasNone ? undefined : keyIn(leading), byParty };
}

/** The private key and its certificate, in either order. Only the certificate may reach an invoice. */
function keyIn(pem: string): SigningKey {
  const blocks = pem.match(PEM_BLOCK) ?? [];
  const first = (label: string): string => `${blocks.find((block) => block.includes(label)) ?? ""}\n`;
  return { privateKeyPem: first("PRIVATE KEY-----"), certificatePem: first("CERTIFICATE-----") };
}
