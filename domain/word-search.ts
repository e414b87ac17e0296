/** Whether each word of the search is part of one of the texts, whatever its case and accents. No search finds all. */
export function isFoundBy(search: string | undefined, texts: readonly (string | undefined)[]): boolean {
  if (!search) return true;
  const searched = folded(texts.join("\n"));
  return folded(search)
    .split(/\s+/)
    .every((word) => searched.includes(word));
}

function folded(text: string): string {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}
