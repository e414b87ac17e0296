import type { Bucket } from "../../storage/platform/bucket.ts";
import type { Mailer } from "../../storage/platform/mailer.ts";

/** Nothing leaves the machine. As objects of a bucket, the files are written whole and are part of every backup. */
export function fileMailer(reports: Bucket): Mailer {
  return {
    from: "no-reply@gridsettle.invalid",
    async send({ name, raw }) {
      await reports.putOnce(`mail/${name}.eml`, raw);
    },
  };
}
