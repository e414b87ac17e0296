const MILLION = 1_000_000n;

/** Where a register that shows this value starts again from zero. Both are in millionths. */
export function registerRange(value: bigint): bigint {
  return 10n ** BigInt(String(value / MILLION).length) * MILLION;
}
