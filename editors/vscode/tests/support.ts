import assert from "node:assert/strict";
import { setTimeout as delay } from "node:timers/promises";

/** The timeout of one step. Only a step that fails waits this long. */
export const TIMEOUT_MS = Number(process.env.TIMEOUT_SECONDS ?? 60) * 1000;
const POLL_MS = 50;

export function required(variable: string): string {
  return process.env[variable] ?? assert.fail(`${variable} is not set: use tests/run`);
}

/** Polls until `attempt` no longer throws. */
export async function until<T>(attempt: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + TIMEOUT_MS;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await delay(POLL_MS);
  }
}

/** Waits until `read` returns the expected value, or a string that matches the expected pattern. */
export async function waitFor(read: () => unknown, expected: unknown): Promise<void> {
  await until(async () => {
    const actual = await read();
    if (expected instanceof RegExp) assert.match(String(actual), expected);
    else assert.deepEqual(actual, expected);
  });
}
