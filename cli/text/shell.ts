const PLAIN = /^[\p{L}\p{N}_./:+-]+$/u;
const SPECIAL_IN_DOUBLE_QUOTES = /["$`\\!]/;

/** A command as one would type it. Double quotes come first, since Windows knows them too. */
export function commandLine(words: readonly string[], isWindows = process.platform === "win32"): string {
  const quoted = words.map((word) => {
    if (PLAIN.test(word)) return word;
    if (isWindows || !SPECIAL_IN_DOUBLE_QUOTES.test(word)) return `"${word}"`;
    return `'${word.replaceAll("'", "'\\''")}'`;
  });
  return quoted.join(" ");
}
