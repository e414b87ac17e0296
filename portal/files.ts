import { readdirSync, readFileSync } from "node:fs";
import { stripTypeScriptTypes } from "node:module";
import { dirname, extname, join, sep } from "node:path";

const SOURCES = join(import.meta.dirname, "app");
/** What the pages import from outside their folder. The installed package has it compiled, as it has this file. */
const SHARED = `domain/numbers/chart-scale${extname(import.meta.filename)}`;

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  ".css": "text/css; charset=utf-8",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".svg": "image/svg+xml",
  ".ts": "text/javascript; charset=utf-8",
};

const PRELOAD_MARK = "<!-- modules -->";

export interface PortalFile {
  readonly contentType: string;
  readonly body: string;
}

/** The portal as a browser gets it, by path without a leading slash. Stripping the types is all the build it needs. */
export function portalFiles(): Record<string, PortalFile> {
  const names = readdirSync(SOURCES, { recursive: true, encoding: "utf8" })
    .filter((name) => extname(name) in CONTENT_TYPES)
    .sort()
    .concat(SHARED);
  const pathOf = (name: string): string => name.replaceAll(sep, "/").replace(/\.ts$/, ".js");
  // Named at once, the modules load side by side instead of one import after the other.
  const preloads = names
    .map(pathOf)
    .filter((path) => path.endsWith(".js"))
    .map((path) => `<link rel="modulepreload" href="/${path}">`);
  return Object.fromEntries(
    names.map((name) => {
      const source = readFileSync(join(name === SHARED ? dirname(import.meta.dirname) : SOURCES, name), "utf8");
      const body = name.endsWith(".ts") ? javaScriptOf(source) : source.replace(PRELOAD_MARK, preloads.join(""));
      return [pathOf(name), { contentType: CONTENT_TYPES[extname(name)] as string, body }];
    }),
  );
}

function javaScriptOf(typeScript: string): string {
  // Node warns that the function is experimental, which is nothing that a user could act on.
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    return stripTypeScriptTypes(typeScript).replace(/( from "\.[^"]*)\.ts"/g, '$1.js"');
  } finally {
    process.emitWarning = emitWarning;
  }
}
