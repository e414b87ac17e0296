import { UnreadableFile } from "../../intake/problems.ts";
import type { ReadContext } from "../../intake/reader.ts";
import type { SourceFile } from "../../intake/source-file.ts";
import { holdWhole } from "../archive/streams.ts";
import { checkedJpeg } from "./jpeg.ts";
import { checkedPng } from "./png.ts";

/** It is stored in one item of the table. */
const LARGEST_LOGO_KIB = 200;

export async function readLogo(file: SourceFile, type: "png" | "jpeg", { sink }: ReadContext): Promise<string> {
  const whole = Buffer.from(await holdWhole(file, "an image"));
  const { width, height, bytes } = type === "png" ? checkedPng(whole) : checkedJpeg(whole);
  if (bytes.length > LARGEST_LOGO_KIB * 1024) {
    const message = `the image has ${Math.ceil(bytes.length / 1024)} KiB, and every invoice would carry it`;
    throw new UnreadableFile({ message, expected: `at most ${LARGEST_LOGO_KIB} KiB` });
  }
  sink.billingRecord({ type: "logo", row: { type, width, height, base64: bytes.toString("base64") } }, {});
  return `logo-${type}`;
}
