import { type FileHandle, mkdtemp, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

export interface ScratchFile extends AsyncDisposable {
  readonly path: string;
  readonly handle: FileHandle;
}

/** Empty, and open for writing and reading. */
export async function scratchFile(): Promise<ScratchFile> {
  await using resources = new AsyncDisposableStack();
  const folder = await mkdtemp(join(tmpdir(), "gridsettle-"));
  resources.defer(() => rm(folder, { recursive: true, force: true }));
  const path = join(folder, "scratch");
  const handle = resources.use(await open(path, "w+"));
  const owned = resources.move();
  return { path, handle, [Symbol.asyncDispose]: () => owned.disposeAsync() };
}
