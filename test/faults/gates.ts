/** Holds chosen SDK calls back, so that a test decides the order in which two workers write. */
export class Gates {
  readonly #gates = [];

  /** For `testMarket`. */
  readonly observe = (caller: string) => (_service, client) =>
    client.middlewareStack.add(
      (next, { commandName }) =>
        async (call) => {
          const { Key, Item, RequestItems = {} } = call.input;
          const [batch] = Object.values(RequestItems);
          const item = Item ?? batch?.[0]?.PutRequest?.Item;
          const label = `${caller} ${commandName.replace("Command", "")} ${item?.pk.S ?? Key?.pk?.S ?? Key}`;
          const index = this.#gates.findIndex(({ pattern }) => pattern.test(label));
          if (index >= 0 && this.#gates[index].skipping-- <= 0) {
            const [gate] = this.#gates.splice(index, 1);
            gate.arrive();
            await gate.opened;
          }
          return next(call);
        },
      { step: "initialize" },
    );

  /** The next call that is described like "invoice PutItem sequence" waits until it is let through or cut off. */
  before(pattern: RegExp, { skipping = 0 } = {}) {
    const [arrival, opening] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
    this.#gates.push({ pattern, skipping, arrive: arrival.resolve, opened: opening.promise });
    return {
      reached: arrival.promise,
      open: () => opening.resolve(),
      cutOff: () => opening.reject(new Error("cut off")),
    };
  }
}
