import { cpSync } from "node:fs";
import { createRequire } from "node:module";
import { extname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { PDF_BUNDLE_ALIASES } from "../domain/documents/pdf/bundling.ts";
import type { FunctionName } from "../storage/platform/resources.ts";

export const BUNDLE_HANDLER = "index.handler";

/** What a function reads from its dependencies at run time, and esbuild therefore cannot see. */
const PACKAGE_FILES: Partial<Record<FunctionName, readonly string[]>> = {
  invoice: ["DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "../LICENSE"].map((name) => `dejavu-fonts-ttf/ttf/${name}`),
};

/** CommonJS dependencies call `require` for Node's own modules. */
const REQUIRE =
  'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);';

/** Writes all that a function needs into `folder`, the AWS SDK included: Lambda's own is not the one that was tested. */
export function bundle(name: FunctionName, folder: string): void {
  // A checkout has the sources, and the package their compiled form.
  const entry = new URL(`../functions/${name}/handler${extname(import.meta.url)}`, import.meta.url);
  buildSync({
    entryPoints: { index: fileURLToPath(entry) },
    outdir: folder,
    outExtension: { ".js": ".mjs" },
    absWorkingDir: rootOfAliases(),
    alias: PDF_BUNDLE_ALIASES,
    bundle: true,
    // What the code loads on demand stays out of a cold start.
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node24",
    mainFields: ["module", "main"],
    banner: { js: REQUIRE },
    logLevel: "error",
  });
  for (const path of PACKAGE_FILES[name] ?? []) {
    cpSync(createRequire(import.meta.url).resolve(path), join(folder, "node_modules", path));
  }
}

/** The aliases start at `node_modules`, which for an installed package lies somewhere above it. */
function rootOfAliases(): string {
  const aliased = ["pdfkit", "fontkit", "unicode-properties"].reduce(
    (importer, dependency) => createRequire(importer).resolve(dependency),
    fileURLToPath(import.meta.url),
  );
  return aliased.slice(0, aliased.lastIndexOf(`${sep}node_modules${sep}`) + 1);
}
