import type { Me, Operation } from "../api.ts";

export * from "../api.ts";
export function may({ operations }: Me, operation: Operation): boolean {
  return operations.includes(operation);
}
export async function poll<Answer>(watcher: Node, ask: () => Promise<Answer | undefined>): Promise<Answer | undefined> {
  for (;;) {
    await new Promise((resume) => setTimeout(resume, 500));
    if (!watcher.isConnected) return undefined;
    const answer = await ask();
    if (answer !== undefined) return answer;
  }
}
