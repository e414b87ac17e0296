import { execFile } from "node:child_process";
import { existsSync, globSync } from "node:fs";
import { cp, mkdir, mkdtemp, readdir, readFile, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { transform } from "esbuild";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { portalFiles } from "../../portal/files.ts";
import { step } from "../support/step.ts";

vi.setConfig({ testTimeout: 600_000, hookTimeout: 900_000 });

const manifest = JSON.parse(await readFile("package.json", "utf8"));
const scratch = await mkdtemp(join(tmpdir(), "gridsettle-package-"));
const checkout = join(scratch, "checkout");

/** A user's shell: nothing of this project on the path, so `node` is the machine's own, however old. */
const SHELL = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_|AWS_|INIT_CWD$|NODE$)/.test(name))),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes("node_modules"))
    .join(delimiter),
  AWS_EC2_METADATA_DISABLED: "true",
};

async function run(cwd: string, command: string, ...words: string[]): Promise<string> {
  const { stdout } = await promisify(execFile)(command, words, { cwd, env: SHELL, maxBuffer: 2 ** 26 }).catch(
    (error) => {
      throw new Error(`${error.message}\n${error.stdout}`);
    },
  );
  return stdout;
}

async function installed(name: string, ...packages: string[]): Promise<string> {
  const folder = join(scratch, name);
  await mkdir(folder);
  await writeFile(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  await run(folder, "npm", "install", "--prefer-offline", ...packages);
  return folder;
}

async function expectDemoToRun(folder: string) {
  const gridsettle = (...words: string[]) => run(folder, join(folder, "node_modules/.bin/gridsettle"), ...words);
  expect((await gridsettle("--version")).trim()).toBe(manifest.version);
  const { runs } = JSON.parse(await gridsettle("demo", "--json"));
  expect(runs).toContainEqual(expect.objectContaining({ run: "second-clearing-2024-10", status: "cleared" }));
  const files = await readdir(join(folder, "gridsettle-demo/reports"), { recursive: true });
  expect(files).toContainEqual(expect.stringMatching(/GS-2024-000001\.pdf$/));
  for (const peer of Object.keys(manifest.peerDependencies)) {
    expect(existsSync(join(folder, "node_modules", peer)), peer).toBe(false);
  }
}

/** The work tree as it would be committed, in a repository of its own. */
beforeAll(async () => {
  const paths = (await run(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")).split("\0");
  for (const path of paths.filter((one) => one && existsSync(one))) await cp(path, join(checkout, path));
  await run(checkout, "git", "init", "--quiet");
  await run(checkout, "git", "add", ".");
  await run(checkout, "git", "-c", "user.name=Test", "-c", "user.email=test@example.com", "commit", "-qm", "Snapshot");
  await symlink(resolve("node_modules"), join(checkout, "node_modules"));
});
afterAll(() => rm(scratch, { recursive: true, force: true }));

describe("from npm pack", () => {
  let folder: string;
  const write = (name: string, text: string) => writeFile(join(folder, name), text);
  /** The Node that the package brings along, as `npx` and npm scripts find it. */
  const node = (...words: string[]) => run(folder, "npx", "--no", "--", "node", ...words);

  beforeAll(async () => {
    const tarball = (await run(checkout, "npm", "pack", "--silent", "--pack-destination", scratch)).trim();
    folder = await installed("from-tarball", join(scratch, tarball));
  });

  test("its code is the sources without their types", async () => {
    const plain = async (path: string, loader: "js" | "ts") => {
      const tsconfigRaw = { compilerOptions: { verbatimModuleSyntax: true } };
      const options = { loader, tsconfigRaw, format: "esm", minifyWhitespace: true } as const;
      const { code } = await transform(await readFile(path, "utf8"), options);
      return code.replace(/\.[jt]s"/g, '"').replaceAll(",{}from", " from");
    };
    const dist = join(folder, "node_modules/gridsettle/dist");
    const paths = globSync("**/*.js", { cwd: dist });
    expect(paths).toContain(join("cli", "main.js"));
    for (const path of paths) {
      const compiled = await plain(join(dist, path), "js");
      // The compiler wraps an import whose path is computed.
      if (compiled.includes("__rewriteRelativeImportExtension")) continue;
      expect(compiled, path).toBe(await plain(join(checkout, path.replace(/js$/, "ts")), "ts"));
    }
  });

  test("it brings the portal that the checkout makes", async () => {
    const files = pathToFileURL(join(folder, "node_modules/gridsettle/dist/portal/files.js"));
    const program = `import { portalFiles } from "${files}"; console.log(JSON.stringify(portalFiles()))`;
    const brought = JSON.parse(await node("--input-type=module", "--eval", program));
    expect(Object.keys(brought)).toEqual(Object.keys(portalFiles()));
    expect(brought["main.js"].body).toContain("/api/me");
  });

  test("it is used without CDK, and then with it", async () => {
    await step("the demo runs, without CDK", () => expectDemoToRun(folder));

    await step("the examples of docs/library.md type-check and run", async () => {
      const tools = [...Object.keys(manifest.peerDependencies), "typescript", "@types/node"];
      await run(
        folder,
        "npm",
        "install",
        "--prefer-offline",
        ...tools.map((one) => `${one}@${manifest.devDependencies[one]}`),
      );
      const [reading, deploying] = [...(await readFile("docs/library.md", "utf8")).matchAll(/```ts\n(.*?)```/gs)];
      await write("reading.ts", reading[1]);
      await write("deploying.ts", deploying[1]);
      await write(
        "mistaken.ts",
        'import { readMarketFile } from "gridsettle";\n// @ts-expect-error\nreadMarketFile(1);\n',
      );
      const compilerOptions = { strict: true, noEmit: true, target: "es2024", module: "nodenext", types: ["node"] };
      await write("tsconfig.json", JSON.stringify({ compilerOptions, include: ["*.ts"] }));
      await run(folder, "npx", "--no", "--", "tsc");

      await write(
        "energy.csv",
        "metering_point,direction,start,kwh\nMP-1,consumption,2024-10-01T00:00:00+02:00,0.125\n",
      );
      expect(await node("reading.ts")).toBe("MP-1 2024-09-30T22:00:00Z 0.125\n");

      await write("cdk.env", "CDK_OUTDIR=cdk.out\n");
      await node("--env-file=cdk.env", "deploying.ts");
      const made = await readdir(join(folder, "cdk.out"), { recursive: true });
      expect(made.filter((path) => path.endsWith(".template.json"))).toHaveLength(2);
      expect(made.filter((path) => path.endsWith("index.html"))).toHaveLength(1);
      // Each bundle loads with nothing around it.
      const bundles = made.filter((path) => path.endsWith("index.mjs"));
      expect(bundles).toHaveLength(8);
      for (const path of bundles) {
        const alone = join(scratch, dirname(path));
        await cp(join(folder, "cdk.out", dirname(path)), alone, { recursive: true });
        const load = `import(${JSON.stringify(pathToFileURL(join(alone, "index.mjs")))}).then((one) => console.log(typeof one.handler))`;
        expect(await node("--eval", load)).toBe("function\n");
      }
    });

    await step("it exports these names, and no path inside it", async () => {
      const namesIn = (entry: string) =>
        node("--eval", `import("${entry}").then((all) => console.log(...Object.keys(all)))`);
      expect(await namesIn("gridsettle")).toBe("describeProblem readMarketFile\n");
      expect(await namesIn("gridsettle/cdk")).toBe("Gridsettle\n");
      await expect(namesIn("gridsettle/dist/cli/main.js")).rejects.toThrow("ERR_PACKAGE_PATH_NOT_EXPORTED");
    });
  });
});

test("from a git URL, the demo runs", async () => {
  await expectDemoToRun(await installed("from-git", `git+${pathToFileURL(checkout)}`));
});
