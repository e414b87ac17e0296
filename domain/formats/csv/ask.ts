import type { Problem } from "../../intake/problems.ts";
import type { ReadContext } from "../../intake/reader.ts";

/**
 * Refuses a file for something that an option would settle, once. The caller goes on with a stand-in for the answer,
 * so that one refusal names every option that is needed.
 */
export function ask({ problems }: ReadContext, question: Problem & { readonly expected: string }): void {
  const isAsked = problems.errors.some(({ file, message }) => file === problems.file && message === question.message);
  if (!isAsked) problems.error(question);
}

/** Then whatever was read rests on a stand-in. */
export function hasOpenQuestion({ problems }: ReadContext): boolean {
  return problems.errors.some(({ expected }) => expected?.includes("--"));
}
