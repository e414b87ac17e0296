import { execFile } from "node:child_process";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import { afterAll } from "vitest";
import { SETTINGS_OUTPUT } from "../../storage/platform/resources.ts";
import { deployed } from "./template.ts";

/* Importing this runs `cdk synth`, with no credentials within its reach. */

export const MARKET = {
  name: "east",
  timeZone: "Europe/Brussels",
  warmReadUnits: 40_000,
  alarmEmails: ["desk@example.com"],
  mailFrom: "clearing@example.com",
  partners: [
    { id: "GRID-A", awsPrincipals: ["arn:aws:iam::111122223333:role/export"] },
    { id: "GRID-AB", sshPublicKeys: [`ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAI${"A".repeat(43)} export`] },
  ],
};

const home = await mkdtemp(join(tmpdir(), "gridsettle-synth-"));
afterAll(() => rm(home, { recursive: true, force: true }));

/** Outside the project, so a bundle finds nothing that it does not bring along. */
export const assembly = join(home, "cdk.out");

await promisify(execFile)(
  process.execPath,
  ["node_modules/aws-cdk/bin/cdk", "synth", "--no-notices", "-o", assembly, "-c", `market=${JSON.stringify(MARKET)}`],
  {
    env: {
      PATH: `${dirname(process.execPath)}${delimiter}${process.env.PATH}`,
      HOME: home,
      AWS_EC2_METADATA_DISABLED: "true",
      CDK_DISABLE_CLI_TELEMETRY: "true",
    },
  },
);

export const readAssembly = async (name: string) => JSON.parse(await readFile(join(assembly, name), "utf8"));

const artifacts = Object.values((await readAssembly("manifest.json")).artifacts);
const templateOf = (name: string) =>
  readAssembly(artifacts.find(({ properties }) => properties?.stackName === name).properties.templateFile);

export const data = deployed("east-data", await templateOf("east-data"));
export const compute = deployed("east", await templateOf("east"), data.exports);
export const settings = JSON.parse(compute.outputs[SETTINGS_OUTPUT]);

export const functionNamed = (name: string) =>
  compute.all("Lambda::Function").find(({ FunctionName }) => FunctionName === `east-${name}`);

/** All that a role of the compute stack may do. */
export function statementsOfRole(roleArn: string) {
  const role = compute.one("IAM::Role", roleArn.replace(/\.Arn$/, ""));
  const attached = [...compute.all("IAM::Policy"), ...compute.all("IAM::ManagedPolicy")].filter(({ Roles }) =>
    Roles?.includes(role.id),
  );
  return [...attached, ...(role.Policies ?? [])].flatMap(({ PolicyDocument }) => PolicyDocument.Statement);
}

export const statementsOf = (caller: string) =>
  caller === "cli"
    ? compute.one("IAM::ManagedPolicy", compute.outputs.CommandLinePolicy).PolicyDocument.Statement
    : statementsOfRole(functionNamed(caller).Role);
