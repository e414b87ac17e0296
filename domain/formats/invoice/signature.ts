import { createPrivateKey, type KeyObject, X509Certificate } from "node:crypto";
import { DOMParser } from "@xmldom/xmldom";
import { SignedXml } from "xml-crypto";
import { SIGNATURE_NAMESPACE } from "../../invoicing/schema/roots.ts";
import { Refusal } from "../../refusal.ts";
import { parseXml } from "./xml-tree.ts";

const EXCLUSIVE_CANONICALIZATION = "http://www.w3.org/2001/10/xml-exc-c14n#";
/** Verifying holds the document several times over, and takes seconds for each mebibyte. */
const LARGEST_SIGNED_MIB = 8;
/** In characters. It holds a signature with its certificate many times over. */
const ROOM_FOR_SIGNATURE = 2 ** 16;

export interface SigningKey {
  readonly privateKeyPem: string;
  readonly certificatePem: string;
}

/** A valid signature shows that the file is as its signer left it. Whether to trust the signer is the caller's call. */
export type SignatureVerdict =
  | { readonly valid: true; readonly signer: string; readonly fingerprint: string }
  | { readonly valid: false; readonly reason: string };

/** Why this key cannot sign. Asked before a number is drawn, it keeps a bad key from leaving a gap. */
export function signingKeyFault({ privateKeyPem, certificatePem }: SigningKey): string | undefined {
  let privateKey: KeyObject;
  let certificate: X509Certificate;
  try {
    privateKey = createPrivateKey(privateKeyPem);
    certificate = new X509Certificate(certificatePem);
  } catch {
    return "the signing key must be an unencrypted private key and its X.509 certificate, both in PEM";
  }
  if (privateKey.asymmetricKeyType !== "rsa") return "the signing key must be an RSA key";
  return certificate.checkPrivateKey(privateKey) ? undefined : "the certificate belongs to another signing key";
}

/** Adds an enveloped RSA-SHA256 signature over the whole document, as the root's first child. */
export function signInvoice(xml: string, key: SigningKey): string {
  const fault = signingKeyFault(key);
  if (fault) throw new Refusal(`The invoice cannot be signed: ${fault}`);
  const signature = new SignedXml({
    privateKey: key.privateKeyPem,
    publicCert: key.certificatePem,
    canonicalizationAlgorithm: EXCLUSIVE_CANONICALIZATION,
    signatureAlgorithm: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256",
  });
  signature.addReference({
    xpath: "/*",
    isEmptyUri: true,
    transforms: [`${SIGNATURE_NAMESPACE}enveloped-signature`, EXCLUSIVE_CANONICALIZATION],
    digestAlgorithm: "http://www.w3.org/2001/04/xmlenc#sha256",
  });
  signature.computeSignature(withExplicitLineMarks(xml), {
    prefix: "dsig",
    location: { reference: "/*", action: "prepend" },
  });
  return withExplicitLineMarks(signature.getSignedXml());
}

/** The signature library's parser would take these for line feeds, as XML 1.1 does and XML 1.0 does not. */
function withExplicitLineMarks(xml: string): string {
  return xml.replace(/[\u0085\u2028\u2029]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** Whether `verifySignature` will take this file once it is signed. */
export function isVerifiableSize(unsigned: string): boolean {
  return unsigned.length + ROOM_FOR_SIGNATURE <= LARGEST_SIGNED_MIB * 2 ** 20;
}

/** Verifies against the given certificate, or else against the one in the signature. */
export function verifySignature(xml: string, certificatePem?: string): SignatureVerdict {
  if (xml.length > LARGEST_SIGNED_MIB * 2 ** 20) {
    return invalid(`it is checked only in files of up to ${LARGEST_SIGNED_MIB} MiB, so split the invoice`);
  }
  try {
    // The signature library's parser is forgiving, so the strict one goes first.
    parseXml(xml);
    return verdictOn(withExplicitLineMarks(xml.replace(/^\uFEFF/, "")), certificatePem);
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    return invalid(reason.startsWith("invalid signature") ? "it was not made with the certificate's key" : reason);
  }
}

function invalid(reason: string): SignatureVerdict {
  return { valid: false, reason };
}

function verdictOn(xml: string, givenCertificate: string | undefined): SignatureVerdict {
  const document = new DOMParser().parseFromString(xml, "text/xml");
  const [element, ...others] = [...document.getElementsByTagNameNS(SIGNATURE_NAMESPACE, "Signature")];
  if (element === undefined) return invalid("the document has no signature");
  if (others.length > 0 || element.parentNode !== document.documentElement) {
    return invalid("there must be one signature, directly under the root element");
  }
  const embedded = element.getElementsByTagNameNS(SIGNATURE_NAMESPACE, "X509Certificate")[0]?.textContent;
  if (!givenCertificate && !embedded) return invalid("it holds no certificate to check it against");
  const certificate = new X509Certificate(givenCertificate ?? Buffer.from(embedded ?? "", "base64"));

  const signature = new SignedXml({ publicCert: certificate.toString() });
  signature.loadSignature(element as never);
  if (!signature.getReferences().some(({ uri }) => uri === "")) return invalid("it does not cover the whole document");
  if (!signature.checkSignature(xml)) return invalid("the document was changed after it was signed");
  return { valid: true, signer: certificate.subject.replaceAll("\n", ", "), fingerprint: certificate.fingerprint256 };
}
