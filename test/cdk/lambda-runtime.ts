import { pathToFileURL } from "node:url";
import { parentPort, workerData } from "node:worker_threads";

/* A thread that does what Lambda's runtime does with a bundle. Only its clock is the test's. */

let now = Date.now();
globalThis.Date = new Proxy(Date, {
  construct: (RealDate, given) => Reflect.construct(RealDate, given.length > 0 ? given : [now]),
});

const bundle = await import(pathToFileURL(workerData.file).href);

parentPort.on("message", async ({ event, at, reply }) => {
  now = at;
  try {
    reply.postMessage({
      json: JSON.stringify((await bundle[workerData.exported](event, { awsRequestId: "request-1" })) ?? null),
    });
  } catch ({ name, message, stack }) {
    reply.postMessage({ error: { name, message, stack } });
  }
});
