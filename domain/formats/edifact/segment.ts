import { isUtf8 } from "node:buffer";
import { LIMITS } from "../../intake/limits.ts";
import type { Problem } from "../../intake/problems.ts";

/** Several times what the largest segment of the standard has. */
export const MOST_COMPONENTS = 500;

const BEYOND_ASCII = /[\u0080-\u00ff]/;
const LONGEST_CODE = 3;
const CODE_SLOT_BITS = 12;
const keyInSlot = new Int32Array(2 ** CODE_SLOT_BITS);
const codeInSlot = new Array<string>(2 ** CODE_SLOT_BITS).fill("");

/**
 * The segment at hand. The scanner fills the same one again and again, so nothing may keep it.
 * Element 0 is the tag; elements and components that the segment lacks are empty.
 */
export class Segment {
  /** Without release characters and line breaks, and with one spare byte after each component. */
  readonly bytes = Buffer.allocUnsafe(LIMITS.lineBytes + 1);
  /** Where each component starts, and after them where one more would. */
  readonly starts = new Int32Array(MOST_COMPONENTS + 1);
  /** The first component of each element, and after them the number of components. */
  readonly firstComponents = new Int32Array(MOST_COMPONENTS + 1);
  elementCount = 0;
  /** In the file, from 1. */
  position = 0;
  tag = "";

  start(element: number, component = 0): number {
    const index = this.#indexOf(element, component);
    return index < 0 ? 0 : (this.starts[index] as number);
  }

  end(element: number, component = 0): number {
    const index = this.#indexOf(element, component);
    return index < 0 ? 0 : (this.starts[index + 1] as number) - 1;
  }

  /** UNOC is ISO 8859-1, but an editor saves UTF-8 without changing the header. */
  text(element: number, component = 0): string {
    const start = this.start(element, component);
    const end = this.end(element, component);
    const latin1 = this.bytes.toString("latin1", start, end);
    const isRecoded = BEYOND_ASCII.test(latin1) && isUtf8(this.bytes.subarray(start, end));
    return (isRecoded ? this.bytes.toString("utf8", start, end) : latin1).trim();
  }

  /** As `text`, but a code of up to three characters comes from a cache: a file repeats a few of them millions of times. */
  code(element: number, component = 0): string {
    const index = this.#indexOf(element, component);
    if (index < 0) return "";
    const start = this.starts[index] as number;
    const end = (this.starts[index + 1] as number) - 1;
    if (end - start > LONGEST_CODE) return this.text(element, component);
    let key = 1;
    for (let at = start; at < end; at++) key = (key << 8) | (this.bytes[at] as number);
    const slot = Math.imul(key, 0x9e3779b1) >>> (32 - CODE_SLOT_BITS);
    if (keyInSlot[slot] !== key) {
      keyInSlot[slot] = key;
      codeInSlot[slot] = this.text(element, component);
    }
    return codeInSlot[slot] as string;
  }

  components(element: number): string[] {
    const texts: string[] = [];
    while (this.#indexOf(element, texts.length) >= 0) texts.push(this.code(element, texts.length));
    return texts;
  }

  get place(): Pick<Problem, "segment" | "field"> {
    return { segment: this.position, field: this.tag };
  }

  #indexOf(element: number, component: number): number {
    if (element >= this.elementCount) return -1;
    const index = (this.firstComponents[element] as number) + component;
    return index < (this.firstComponents[element + 1] as number) ? index : -1;
  }
}
