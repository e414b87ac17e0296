/** One part of a test that tells a story. A failure names the part, and the later ones are not run. */
export async function step(name: string, perform: () => Promise<unknown>): Promise<void> {
  try {
    await perform();
  } catch (error) {
    error.message = `In the step "${name}": ${error.message}`;
    throw error;
  }
}
