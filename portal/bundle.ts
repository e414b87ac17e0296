import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, extname, join } from "node:path";
import type * as Esbuild from "esbuild";

export interface PortalFile {
  readonly contentType: string;
  readonly body: string;
}

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  ".css": "text/css; charset=utf-8",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".svg": "image/svg+xml",
};

/** Makes the portal's files from the folder of its sources. Only a checkout has the tools for it. */
export function bundlePortal(sources: string): Record<string, PortalFile> {
  const require = createRequire(import.meta.url);
  const { buildSync }: typeof Esbuild = require("esbuild");
  const licence = readFileSync(join(dirname(require.resolve("preact/package.json")), "LICENSE"), "utf8");
  const { outputFiles } = buildSync({
    entryPoints: [join(sources, "main.tsx"), join(sources, "main.css")],
    outdir: sources,
    write: false,
    bundle: true,
    minify: true,
    banner: { js: `/* Contains Preact.\n\n${licence}*/` },
    format: "esm",
    target: "es2024",
    logLevel: "silent",
  });
  const copied = ["index.html", "icon.svg"].map((path) => ({ path, text: readFileSync(join(sources, path), "utf8") }));
  return Object.fromEntries(
    [...copied, ...outputFiles].map(({ path, text }) => [
      basename(path),
      { contentType: CONTENT_TYPES[extname(path)] as string, body: text },
    ]),
  );
}
