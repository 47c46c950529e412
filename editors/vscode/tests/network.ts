import type { Page } from "playwright-core";

export interface Pause {
  isPaused: () => Promise<boolean>;
  resume: () => Promise<void>;
}

interface Gate {
  pattern?: RegExp;
  /** The socket and direction that is paused. */
  stream?: object;
  queue: (() => void)[];
}

type GatedWindow = typeof window & { gate: Gate };

/** Delays the window's WebSocket messages, so that a test can order the events of a race without relying on timing. */
export class Network {
  constructor(private readonly page: Page) {}

  /** Must be called before the page loads. */
  static async intercept(page: Page): Promise<void> {
    await page.addInitScript(installGate);
  }

  /** Delays the next message that matches, and all that follow it in the same direction on the same socket. */
  async pauseAt(pattern: RegExp): Promise<Pause> {
    const gate = await this.page.evaluateHandle(
      (pattern) => Object.assign((window as GatedWindow).gate, { pattern }),
      pattern,
    );
    return {
      isPaused: () => gate.evaluate(({ stream }) => stream !== undefined),
      resume: () =>
        gate.evaluate((gate: Gate) => {
          gate.pattern = gate.stream = undefined;
          for (const deliver of gate.queue.splice(0)) deliver();
        }),
    };
  }
}

/** Runs in the page. Playwright's `routeWebSocket` reads binary messages asynchronously, which can reorder them. */
function installGate(): void {
  const gate: Gate = ((window as GatedWindow).gate = { queue: [] });
  const pass = (stream: object, data: BufferSource, deliver: () => void) => {
    if (!gate.stream && gate.pattern?.test(new TextDecoder().decode(data))) gate.stream = stream;
    if (gate.stream === stream) gate.queue.push(deliver);
    else deliver();
  };
  window.WebSocket = class extends WebSocket {
    private readonly incoming = {};
    private readonly outgoing = {};

    constructor(url: string | URL, protocols?: string | string[]) {
      super(url, protocols);
      this.binaryType = "arraybuffer";
      this.addEventListener("message", (event: MessageEvent<ArrayBuffer>) => {
        if (!event.isTrusted) return;
        event.stopImmediatePropagation();
        const copy = new MessageEvent("message", { data: new Blob([event.data]) });
        pass(this.incoming, event.data, () => this.dispatchEvent(copy));
      });
    }

    override send(data: BufferSource): void {
      pass(this.outgoing, data, () => super.send(data));
    }
  };
}
