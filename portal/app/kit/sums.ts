import { formatEur, parseEur } from "../../../domain/numbers/money.ts";

/** Adds amounts to the cent. */
export function sumEur(amounts: readonly string[]): string {
  return formatEur(amounts.reduce((sum, amount) => sum + parseEur(amount), 0n));
}

/** Every answer of a route that works a part at a time. */
export async function allAnswers<Answer extends { readonly next?: string }>(
  ask: (after?: string) => Promise<Answer>,
  after?: string,
): Promise<Answer[]> {
  const answers = [await ask(after)];
  for (let next = answers[0]?.next; next !== undefined; next = answers.at(-1)?.next) answers.push(await ask(next));
  return answers;
}
