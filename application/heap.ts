import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/* V8 collects garbage as suits many small objects. This adapts it to large files and long scans; no result depends on it. */

const COLLECTED_AFTER_BYTES = 4 * 2 ** 20;

const USUAL = "--heap-growing-percent=0 --no-optimize-for-size --semi-space-growth-factor=2";
const FLAGS = {
  usual: "",
  /** A small heap is otherwise collected whole whenever some 10 MB of buffers are on their way. */
  roomy: "--heap-growing-percent=300",
  /** A long scan otherwise earns ever more room for its garbage, though it holds no more than a short one. */
  steady: "--heap-growing-percent=50 --semi-space-growth-factor=1",
  /** A large heap otherwise grows to a multiple of what is in use. */
  sparing: "--heap-growing-percent=6 --optimize-for-size",
};

let habit: keyof typeof FLAGS = "usual";
/** The files and scans that are under way. The usual habit returns after the last. */
let users = 0;
let passedBytes = 0;
let collector: NodeJS.GCFunction | undefined;

/** For each buffer of a large transfer. Collected while they are young, they cost next to nothing. */
export function notePassing({ length }: Uint8Array): void {
  passedBytes += length;
  if (passedBytes < COLLECTED_AFTER_BYTES) return;
  passedBytes = 0;
  collect("minor");
  if (users > 0 && habit === "usual") adopt("roomy");
}

export interface HeapForFile extends Disposable {
  /** For a file that fills the heap. */
  readonly spare: () => void;
}

export function heapForFile(): HeapForFile {
  users++;
  return {
    spare() {
      adopt("sparing");
      // The heap's bounds are set by a full collection, and the next would come too late.
      collect("major");
    },
    [Symbol.dispose]: leave,
  };
}

export function heapForScan(): Disposable {
  users++;
  if (habit === "usual") adopt("steady");
  return { [Symbol.dispose]: leave };
}

function leave(): void {
  if (--users === 0) adopt("usual");
}

function adopt(next: keyof typeof FLAGS): void {
  if (next !== habit) setFlagsFromString(`${USUAL} ${FLAGS[next]}`);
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
