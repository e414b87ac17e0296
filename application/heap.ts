import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/* Tunes V8's garbage collector for large files and long scans. No result depends on it. */

const COLLECTED_AFTER_BYTES = 4 * 2 ** 20;

const USUAL = "--heap-growing-percent=0 --no-optimize-for-size --semi-space-growth-factor=2";
const FLAGS = {
  usual: "",
  /** For transfers: by default, every 10 MB or so of buffers cause a full collection of a small heap. */
  roomy: "--heap-growing-percent=300",
  /** For scans: by default, the heap keeps growing during a long scan, though the live data does not. */
  steady: "--heap-growing-percent=50 --semi-space-growth-factor=1",
  /** For huge files: by default, a large heap grows to several times the live data. */
  sparing: "--heap-growing-percent=6 --optimize-for-size",
};

let mode: keyof typeof FLAGS = "usual";
/** How many files and scans are under way. The usual mode returns after the last. */
let users = 0;
let passedBytes = 0;
let collector: NodeJS.GCFunction | undefined;

/** Call it for each buffer of a large transfer. It collects garbage every few MB, while that is still cheap. */
export function notePassing({ length }: Uint8Array): void {
  passedBytes += length;
  if (passedBytes < COLLECTED_AFTER_BYTES) return;
  passedBytes = 0;
  collect("minor");
  if (users > 0 && mode === "usual") switchTo("roomy");
}

export interface HeapForFile extends Disposable {
  /** Switches to the sparing mode, for a file that fills the heap. */
  readonly spare: () => void;
}

export function heapForFile(): HeapForFile {
  users++;
  return {
    spare() {
      switchTo("sparing");
      // V8 applies the new growth limit only at a full collection, so one is forced now.
      collect("major");
    },
    [Symbol.dispose]: leave,
  };
}

export function heapForScan(): Disposable {
  users++;
  if (mode === "usual") switchTo("steady");
  return { [Symbol.dispose]: leave };
}

function leave(): void {
  if (--users === 0) switchTo("usual");
}

function switchTo(next: keyof typeof FLAGS): void {
  if (next !== mode) setFlagsFromString(`${USUAL} ${FLAGS[next]}`);
  mode = next;
}

function collect(type: "minor" | "major"): void {
  if (!collector) {
    setFlagsFromString("--expose-gc");
    collector = runInNewContext("gc") as NodeJS.GCFunction;
    // Reset, because V8 ignores cached code that was compiled under other flags.
    setFlagsFromString("--no-expose-gc");
  }
  collector({ type });
}
