import { z } from "zod";
import { listFailedMails } from "../../../application/mail/failed-mails.ts";
import * as field from "../fields.ts";
import { PAGING, pageSchema } from "../paging.ts";
import { route } from "../route.ts";
import { moment } from "../schemas.ts";

const failedMailSchema = z.object({
  party: z.string(),
  issuer: z.string().optional().describe("In whose name it is written, unless that is the market's operator."),
  kind: z.string().describe("Such as `publication` or `invoice`."),
  key: z.string().describe("Names its occasion."),
  to: z.string(),
  attempts: z.int(),
  lastTriedAt: moment,
  error: z.string().optional().describe("Absent for a partner, since it can name the market's AWS resources."),
});

export const MAIL_ROUTES = {
  "GET /api/mails/failed": route({
    summary: "The mails that have not gone. The daily schedule tries them again",
    input: z.strictObject({ party: field.anyParty, ...PAGING }),
    output: pageSchema(failedMailSchema),
    async answer({ platform, user }, choice) {
      const { items, next } = await listFailedMails(platform, choice);
      return { items: items.map((mail) => (user.party === undefined ? mail : { ...mail, error: undefined })), next };
    },
  }),
};
