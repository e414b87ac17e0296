import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/* V8 collects garbage as suits many small objects. This adapts it to large files; no result depends on it. */

const COLLECTED_AFTER_BYTES = 4 * 2 ** 20;

const FLAGS = {
  usual: "--heap-growing-percent=0 --no-optimize-for-size",
  /** A small heap is otherwise collected whole whenever some 10 MB of buffers are on their way. */
  roomy: "--heap-growing-percent=300 --no-optimize-for-size",
  /** A large one otherwise grows to a multiple of what is in use. */
  sparing: "--heap-growing-percent=10 --optimize-for-size",
};

let habit: keyof typeof FLAGS = "usual";
let openFiles = 0;
let passedBytes = 0;
let collector: NodeJS.GCFunction | undefined;

/** For each buffer of a large transfer. Collected while they are young, they cost next to nothing. */
export function notePassing({ length }: Uint8Array): void {
  passedBytes += length;
  if (passedBytes < COLLECTED_AFTER_BYTES) return;
  passedBytes = 0;
  collect("minor");
  if (openFiles > 0 && habit === "usual") adopt("roomy");
}

export interface HeapForFile extends Disposable {
  /** For a file that fills the heap. */
  readonly spare: () => void;
}

/** The usual habit returns once every file's is disposed of. */
export function heapForFile(): HeapForFile {
  openFiles++;
  return {
    spare() {
      adopt("sparing");
      // The heap's bounds are set by a full collection, and the next would come too late.
      collect("major");
    },
    [Symbol.dispose]() {
      if (--openFiles === 0) adopt("usual");
    },
  };
}

function adopt(next: keyof typeof FLAGS): void {
  if (next !== habit) setFlagsFromString(FLAGS[next]);
  habit = next;
}

function collect(type: "minor" | "major"): void {
  if (!collector) {
    setFlagsFromString("--expose-gc");
    collector = runInNewContext("gc") as NodeJS.GCFunction;
    // Code that was compiled and cached under other flags would not be used.
    setFlagsFromString("--no-expose-gc");
  }
  collector({ type });
}
