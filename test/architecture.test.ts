import { globSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { posix, sep } from "node:path";
import { describe, expect, test } from "vitest";

/** For each folder, what it may import from outside itself. */
const MAY_IMPORT: Record<string, string[]> = {
  "domain/": [],
  "storage/": ["domain/"],
  "application/": ["domain/", "storage/"],
  "functions/": ["domain/", "storage/", "application/"],
  "statemachines/": ["storage/platform/resources.ts", "application/processes/"],
  "portal/": ["functions/api/", "domain/"],
  "library/": ["domain/", "application/ingest/local-file.ts"],
  "cdk/": ["domain/", "statemachines/", "portal/files.ts", "storage/platform/", "storage/partitions.ts"],
  "cli/": ["domain/", "storage/", "application/", "functions/", "statemachines/", "portal/files.ts"],
};

const PURE_BUILTINS = /^node:(buffer|crypto|stream|stream\/\w+|string_decoder|util|zlib)$/;
const AWS = /^(@aws-|@smithy\/|@middy\/|aws-|constructs$|dynalite$|fauxqs$)/;
const CLOCK_OR_ENVIRONMENT = /\bDate\.now\(|\bnew Date\(\)|\bDateTime\.(now|local|utc)\(\)|\bprocess\.env\b/;
const IMPURE = /\bMath\.random\(|\brandom(UUID|Bytes|Int)\(|\bprocess\.[a-z]+[.(]|\bconsole\.|\bfetch\(|\bsetTimeout\(/;

/** Where the real clock and the environment come in. */
const ENTRIES = ["functions/aws.ts", "functions/lambda.ts"];
const BELOW_ENTRIES = ["domain/", "storage/", "application/", "functions/", "statemachines/"];

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const packageOf = (specifier: string) => specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");

function importsOf(code: string) {
  const statements = code.matchAll(
    /^(?:import|export)( type)?(?:[\w\s{},*]+ from)? "([^"]+)"|\bimport\(\s*"([^"]+)"/gm,
  );
  return [...statements].map(([, type, named, loaded]) => ({ specifier: named ?? loaded, isType: Boolean(type) }));
}

function faultsOf(path: string, source: string): string[] {
  const folder = `${path.split("/")[0]}/`;
  const code = source.replace(/^\s*\/\*[\s\S]*?\*\/|^\s*\/\/.*/gm, "");
  const faults: string[] = [];
  for (const { specifier, isType } of importsOf(code)) {
    if (specifier.startsWith(".")) {
      const target = posix.join(posix.dirname(path), specifier);
      if (![folder, ...MAY_IMPORT[folder]].some((allowed) => target.startsWith(allowed))) faults.push(target);
    } else if (folder === "domain/" && (isBuiltin(specifier) ? !PURE_BUILTINS.test(specifier) : AWS.test(specifier))) {
      faults.push(specifier);
    } else if (!isBuiltin(specifier) && !isType && path !== "cdk/app.ts") {
      // The installed package has nothing else.
      const installed = { ...manifest.dependencies, ...(folder === "cdk/" && manifest.peerDependencies) };
      if (!(packageOf(specifier) in installed)) faults.push(specifier);
    }
  }
  const isBelowEntries = BELOW_ENTRIES.includes(folder) && !ENTRIES.includes(path);
  if (isBelowEntries) faults.push(...(code.match(CLOCK_OR_ENVIRONMENT)?.slice(0, 1) ?? []));
  if (folder === "domain/") faults.push(...(code.match(IMPURE)?.slice(0, 1) ?? []));
  return faults;
}

describe.each(Object.keys(MAY_IMPORT))("%s", (folder) => {
  test("reaches only what its layer may", () => {
    const paths = globSync(`${folder}**/*.ts`).map((path) => path.replaceAll(sep, "/"));
    expect(paths).not.toEqual([]);
    const faults = paths.flatMap((path) => faultsOf(path, readFileSync(path, "utf8")).map((one) => `${path}: ${one}`));
    expect(faults).toEqual([]);
  });
});

test.each([
  ["domain/a/b.ts", 'import type { Table } from "../../storage/platform/table.ts";', "storage/platform/table.ts"],
  ["domain/a.ts", 'import {\n  readFile,\n} from "node:fs/promises";', "node:fs/promises"],
  ["domain/a.ts", 'const sdk = await import("@aws-sdk/client-s3");', "@aws-sdk/client-s3"],
  ["domain/a.ts", "const today = new Date();", "new Date()"],
  ["domain/a.ts", "const id = randomUUID();", "randomUUID("],
  ["functions/a/b.ts", 'export * from "../../cli/market.ts";', "cli/market.ts"],
  ["functions/a/b.ts", "const { TABLE } = process.env;", "process.env"],
  ["cli/a.ts", 'import "../cdk/app.ts";', "cdk/app.ts"],
  ["cli/a.ts", 'import { build } from "esbuild";', "esbuild"],
])("%s may not hold %j", (path, source, fault) => {
  expect(faultsOf(path, source)).toEqual([fault]);
});
