import { z } from "zod";
import { identifierFault } from "../domain/market/identifiers.ts";
import { Zone } from "../domain/time/zone.ts";
import { OPERATOR } from "../storage/platform/resources.ts";
import type { GridsettleProps } from "./props.ts";

const LONGEST_ROLE_NAME = 64;
/** The items of a Map travel in one state's payload, of at most 256 KiB. */
const MOST_SHARDS = 2048;
const NEW_TABLE_READ_UNITS = 12_000;

const nameSchema = z
  .string()
  .regex(/^[a-z](-?[a-z\d])*$/i, "expected letters, digits and single hyphens, starting with a letter")
  .max(24)
  .refine((name) => !/aws|amazon|cognito/i.test(name), 'a sign-in domain may not hold "aws", "amazon" or "cognito"');

/** The id becomes part of IAM policies. The alphabet of party ids has none of their `*`, `?` and `${…}`, and no `/`. */
function partnerIdFault(id: string): string | undefined {
  if (id.toLowerCase() === OPERATOR) return `"${OPERATOR}" is the inbox from which anything may be delivered`;
  const expected = identifierFault(id) ?? (/^[ -~]+$/.test(id) ? undefined : "an id in ASCII");
  return expected && `${JSON.stringify(id)} cannot be a partner; expected ${expected}`;
}

const partnerSchema = z
  .strictObject({
    id: z.string().superRefine((id, context) => {
      const fault = partnerIdFault(id);
      if (fault) context.addIssue(fault);
    }),
    awsPrincipals: z
      .array(
        z
          .string()
          .regex(
            /^arn:aws[a-z-]*:iam::\d{12}:(root|(role|user)\/[\w+=,.@/-]+)$/,
            "expected the ARN of an account, role or user, such as arn:aws:iam::111122223333:root",
          ),
      )
      .default([]),
    sshPublicKeys: z
      .array(
        z
          .string()
          .trim()
          .regex(
            /^(ssh-(rsa|ed25519)|ecdsa-sha2-nistp(256|384|521)) [A-Za-z\d+/]+=*( .*)?$/,
            "expected a public key in OpenSSH's one-line form, such as ssh-ed25519 AAAA…",
          ),
      )
      .max(50)
      .default([]),
  })
  .refine(
    ({ awsPrincipals, sshPublicKeys }) => awsPrincipals.length + sshPublicKeys.length > 0,
    "nobody could act as this partner; expected awsPrincipals or sshPublicKeys",
  );

const schema = z
  .strictObject({
    name: nameSchema,
    env: z.strictObject({ account: z.string().optional(), region: z.string().optional() }).optional(),
    timeZone: z
      .string()
      .refine(Zone.exists, "expected an IANA time zone such as Europe/Vienna")
      .default("Europe/Vienna"),
    shards: z.int().min(1).max(MOST_SHARDS).default(256),
    warmReadUnits: z.int().min(NEW_TABLE_READ_UNITS).optional(),
    partners: z.array(partnerSchema).default([]),
    alarmEmails: z.array(z.email()).default([]),
    mailFrom: z.email().optional(),
    invoiceLock: z
      .strictObject({ years: z.int().min(1).max(99), mode: z.enum(["governance", "compliance"]) })
      .default({ years: 10, mode: "governance" }),
  })
  .superRefine(({ name, partners }, context) => {
    const taken = new Map<string, string>();
    for (const [index, { id }] of partners.entries()) {
      const refuse = (message: string): void =>
        context.addIssue({ code: "custom", path: ["partners", index, "id"], message });
      const role = roleNameOf(name, id);
      // IAM does not tell names apart by case.
      const holder = taken.get(role.toLowerCase());
      if (holder !== undefined) refuse(`"${id}" and "${holder}" would share the role ${role}`);
      if (role.length > LONGEST_ROLE_NAME) refuse(`the role ${role} has more than ${LONGEST_ROLE_NAME} characters`);
      taken.set(role.toLowerCase(), id);
    }
  });

export type Configuration = z.output<typeof schema>;

export function checkConfiguration(name: string, props: GridsettleProps): Configuration {
  const { data, error } = schema.safeParse({ ...props, name });
  if (data) return data;
  const faults = error.issues.map(({ path, message }) => `  ${z.core.toDotPath(path) || "market"}: ${message}`);
  throw new Error([`The market ${name} cannot be deployed:`, ...faults].join("\n"));
}

/** A partner's SFTP user. Transfer Family and IAM take fewer characters than a party id may hold, and at least three. */
export function loginOf(partnerId: string): string {
  return partnerId.replace(/[^\w.@-]/g, "-").padEnd(3, "_");
}

export function roleNameOf(market: string, partnerId: string): string {
  return `${market}-partner-${loginOf(partnerId)}`;
}
