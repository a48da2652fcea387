import { PLAIN_PDF_LIMITS } from '../../limits.js';

const BYTES_A_STEP = 32;

/** Thrown to leave a PDF to the library. It says nothing against the PDF. */
export class NotPlain extends Error {}

export function expectPlain(condition: boolean): asserts condition {
  if (!condition) throw new NotPlain();
}

/** The work that one PDF may still cause. Every loop over its content spends some, which is what bounds the time. */
export class Allowance {
  #steps: number = PLAIN_PDF_LIMITS.steps;

  get bytesLeft(): number {
    return Math.floor(this.#steps * BYTES_A_STEP);
  }

  spend(steps: number, bytes = 0): void {
    this.#steps -= steps + bytes / BYTES_A_STEP;
    expectPlain(this.#steps >= 1);
  }
}
