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

/** In the domain, only these know how a market file is read or written. */
const FORMATS = ["domain/formats/", "domain/message-files/"];

const PURE_BUILTINS = /^node:(buffer|crypto|stream|stream\/\w+|string_decoder|util|zlib)$/;
const AWS = /^(@aws-|@smithy\/|@middy\/|aws-|constructs$|dynalite$|fauxqs$)/;
const CLOCK_OR_ENVIRONMENT = /\bDate\.now\(|\bnew Date\(\)|\bDateTime\.(now|local|utc)\(\)|\bprocess\.env\b/;
const IMPURE =
  /\bMath\.random\(|\brandom(UUID|Bytes|Int)\(|\bprocess\.(argv|cwd|exit|hrtime|std\w+)\b|\bconsole\.|\bfetch\(|\bsetTimeout\(/;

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
      const isRuleUsingFormat =
        folder === "domain/" && target.startsWith(FORMATS[0]) && !FORMATS.some((one) => path.startsWith(one));
      if (isRuleUsingFormat || ![folder, ...MAY_IMPORT[folder]].some((allowed) => target.startsWith(allowed)))
        faults.push(target);
    } else if (folder === "domain/" && (isBuiltin(specifier) ? !PURE_BUILTINS.test(specifier) : AWS.test(specifier))) {
      faults.push(specifier);
    } else if (!isBuiltin(specifier) && !isType && path !== "cdk/app.ts" && !path.startsWith("portal/app/")) {
      // The installed package has nothing else. It has the portal bundled with its libraries.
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
  ["domain/clearing/a.ts", 'import type { Row } from "../formats/csv/table.ts";', "domain/formats/csv/table.ts"],
  ["storage/a.ts", 'import "../application/heap.ts";', "application/heap.ts"],
  ["domain/a.ts", "const today = new Date();", "new Date()"],
  ["domain/a.ts", "const id = randomUUID();", "randomUUID("],
  ["functions/a/b.ts", 'export * from "../../cli/market.ts";', "cli/market.ts"],
  ["functions/a/b.ts", "const { TABLE } = process.env;", "process.env"],
  ["cli/a.ts", 'import "../cdk/app.ts";', "cdk/app.ts"],
  ["cli/a.ts", 'import { build } from "esbuild";', "esbuild"],
])("%s may not hold %j", (path, source, fault) => {
  expect(faultsOf(path, source)).toEqual([fault]);
});

/** The folders that lie side by side, at any depth, and reach each other through imports. */
function circlesAmong(imports: [from: string, to: string][]): string[] {
  const edges = new Map<string, Set<string>>();
  for (const pair of imports) {
    const [from, to] = pair.map((path) => path.split("/").slice(0, -1));
    const depth = from.findIndex((folder, index) => folder !== to[index]);
    if (depth < 0 || depth >= to.length) continue;
    const [importer, imported] = [from, to].map((folders) => folders.slice(0, depth + 1).join("/"));
    edges.set(importer, (edges.get(importer) ?? new Set()).add(imported));
  }
  const reachesItself = (start: string) => {
    const reached = new Set(edges.get(start));
    for (const folder of reached) for (const next of edges.get(folder) ?? []) reached.add(next);
    return reached.has(start);
  };
  return [...edges.keys()].filter(reachesItself).sort();
}

const sources = Object.keys(MAY_IMPORT)
  .flatMap((folder) => globSync(`${folder}**/*.ts`))
  .map((path) => ({ path: path.replaceAll(sep, "/"), code: readFileSync(path, "utf8") }));

test("no two folders import each other, even by way of others", () => {
  const imports = sources.flatMap(({ path, code }) =>
    importsOf(code)
      .filter(({ specifier }) => specifier.startsWith("."))
      .map(({ specifier }) => [path, posix.join(posix.dirname(path), specifier)]),
  );
  expect(circlesAmong(imports)).toEqual([]);
  expect(circlesAmong([...imports, ["domain/formats/xml/a.ts", "domain/formats/r15/b.ts"]])).toEqual(
    expect.arrayContaining(["domain/formats/r15", "domain/formats/xml"]),
  );
});

test("outside its own folders, a process is named only by the demo and where older data is read", () => {
  const naming = sources.filter(({ code }) =>
    /"(first-clearing|second-clearing|correction|reconciliation-[12])"/.test(code),
  );
  const elsewhere = naming
    .map(({ path }) => path)
    .filter((path) => !/^(application\/processes\/\w+|domain\/clearing|cli\/demo)\//.test(path));
  expect(elsewhere).toEqual(["application/calculation/pins.ts"]);
});
