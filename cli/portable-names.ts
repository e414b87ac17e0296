import { hash } from "node:crypto";

/** Windows forbids these characters, and drops a final dot or space. */
const FORBIDDEN = /[<>:"\\|?*\p{Cc}]|[. ]$/gu;
/** Devices on Windows, whatever follows the dot. */
const DEVICE = /^(CON|PRN|AUX|NUL|(COM|LPT)[\d¹²³]) *(\.|$)/i;
const DIGEST_LENGTH = 8;

/**
 * For each path, one that Linux, macOS and Windows all keep apart from the others. A name that one of them would
 * refuse, or take for its neighbour, gets `_` for what is forbidden and a digest of itself before its first dot.
 */
export function portablePaths(paths: readonly string[]): (path: string) => string {
  const prefixes = new Set(paths.flatMap(prefixesOf));
  const alike = Map.groupBy(prefixes, placeOf);
  function portableName(prefix: string): string {
    const name = prefix.slice(prefix.lastIndexOf("/") + 1);
    const allowed = name.replace(FORBIDDEN, "_");
    if (allowed === name && !DEVICE.test(name) && alike.get(placeOf(prefix))?.length === 1) return name;
    return allowed.replace(/(?=\.)|$/, `~${hash("sha256", name).slice(0, DIGEST_LENGTH)}`);
  }
  return (path) => prefixesOf(path).map(portableName).join("/");
}

/** `a`, `a/b` and `a/b/c` for `a/b/c`. */
function prefixesOf(path: string): string[] {
  return path.split("/").map((_, index, names) => names.slice(0, index + 1).join("/"));
}

/** The same for names in one folder that differ only by case, or by how their letters are composed. */
function placeOf(path: string): string {
  return path.replace(/[^/]*$/, (name) => name.toLowerCase().toUpperCase().normalize("NFD"));
}
