import { call, type InputOf, type OutputOf, poll, reach } from "../api.ts";
import { common } from "../words/common.ts";

export type Receipt = OutputOf<"GET /api/deliveries/{id}">;

/** Delivers a file, for `party` or as the user, and waits for its receipt. */
export async function deliver(
  file: File,
  party?: string,
  hints?: InputOf<"POST /api/uploads">["hints"],
  through: "POST /api/uploads" | "POST /api/statements" = "POST /api/uploads",
): Promise<Receipt | undefined> {
  const { url, upload } = await call(through, { name: file.name, bytes: file.size, party, hints });
  const response = await reach(url, { method: "PUT", body: file });
  if (!response.ok) throw new Error(common.uploadFailed(response.status));
  // The next file may depend on this one, wherever the user has gone meanwhile.
  return poll(async () => (await call("GET /api/uploads/receipt", { upload, party })).receipt, { outlastsPage: true });
}
