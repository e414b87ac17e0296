import { z } from "zod";
import { NotFound } from "../../../domain/refusal.ts";
import { listOutbox } from "../../../storage/outbox.ts";
import * as field from "../fields.ts";
import { linkSchema, linkTo } from "../links.ts";
import { PAGING, pageSchema } from "../paging.ts";
import { route } from "../route.ts";

const path = z.string().max(300);

export const OUTBOX_ROUTES = {
  "GET /api/outbox": route({
    summary: "What has been sent to a party, by name",
    input: z.strictObject({ party: field.party, prefix: path.optional(), ...PAGING }),
    output: pageSchema(z.object({ name: z.string(), bytes: z.int() })),
    async answer({ platform }, { party, ...choice }) {
      const { files, next } = await listOutbox(platform, party, choice);
      return { items: files, next };
    },
  }),

  "GET /api/outbox/link": route({
    summary: "A link that downloads one file of an outbox",
    input: z.strictObject({ party: field.party, name: path }),
    output: linkSchema,
    async answer({ platform }, { party, name }) {
      const [file] = (await listOutbox(platform, party, { prefix: name, limit: 1 })).files;
      if (file?.name !== name) throw new NotFound(`There is no "${name}" in the outbox of ${party}.`);
      return linkTo(platform, { bucket: "reports", key: file.key });
    },
  }),
};
