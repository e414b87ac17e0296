import { expect, test } from "vitest";
import { checkConfiguration, loginOf } from "../../cdk/configuration.ts";

const awsPrincipals = ["arn:aws:iam::111122223333:root"];
const withPartners = (...ids: string[]) => ({ partners: ids.map((id) => ({ id, awsPrincipals })) });

test("a market needs only a name", () => {
  expect(checkConfiguration("east", {})).toEqual({
    name: "east",
    timeZone: "Europe/Vienna",
    shards: 256,
    partners: [],
    alarmEmails: [],
    invoiceLock: { years: 10, mode: "governance" },
  });
});

test.each(["operator", "Operator", "*", "GRID-*", "GRID-?", `$\{aws:username}`, `A$\{*}`, "A/B", "..", "", "Süd"])(
  "%j cannot be a partner",
  (id) => {
    expect(() => checkConfiguration("east", withPartners("GRID-A", id))).toThrow(/partners\[1\]\.id: /);
  },
);

test.each([
  [withPartners("GRID-A", "grid a"), '"grid a" and "GRID-A" would share the role'],
  [withPartners("G".repeat(60)), "more than 64 characters"],
  [{ partners: [{ id: "GRID-A" }] }, "partners[0]: nobody could act as this partner"],
  [{ partners: [{ id: "GRID-A", awsPrincipals: ["*"] }] }, "partners[0].awsPrincipals[0]: expected the ARN"],
  [{ partners: [{ id: "GRID-A", sshPublicKeys: ["-----BEGIN"] }] }, "sshPublicKeys[0]: expected a public key"],
  [{ timeZone: "Vienna" }, "timeZone: expected an IANA time zone"],
  [{ shards: 0 }, "shards: "],
  [{ warmReadUnits: 100 }, "warmReadUnits: "],
  [{ mailFrom: "Desk <desk@example.com>" }, "mailFrom: "],
  [{ alarmEmails: ["nobody"] }, "alarmEmails[0]: "],
  [{ timezone: "Europe/Paris" }, '"timezone"'],
])("%j is refused with its place and cause", (props, message) => {
  expect(() => checkConfiguration("east", props)).toThrow(message);
});

test.each(["my market", "1st", "east-", "laws", "x".repeat(25)])("%j cannot name a market", (name) => {
  expect(() => checkConfiguration(name, {})).toThrow("name: ");
});

test("a party id becomes a name that SFTP and IAM take", () => {
  expect(["14XGRID-A------K", "Netz (Ost)", "N1"].map(loginOf)).toEqual(["14XGRID-A------K", "Netz--Ost-", "N1_"]);
});
