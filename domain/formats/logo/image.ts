import { UnreadableFile } from "../../intake/problems.ts";

/** A logo is a few centimetres wide, and every invoice carries a copy. */
export const LONGEST_SIDE = 2_000;

/** An image without its metadata, which a PDF does not need and its writer could stumble over. */
export interface Image {
  readonly width: number;
  readonly height: number;
  readonly bytes: Buffer;
}

export function requireOfImage(holds: unknown, fault: string): asserts holds {
  if (holds) return;
  const expected = `a PNG with 8 bits a colour and no interlacing, or a JPEG in RGB, of up to ${LONGEST_SIDE} pixels a side`;
  throw new UnreadableFile({ message: `the image ${fault}`, expected });
}

export function requireSize(width: number, height: number): void {
  requireOfImage(
    Math.min(width, height) > 0 && Math.max(width, height) <= LONGEST_SIDE,
    `has ${width} x ${height} pixels`,
  );
}
