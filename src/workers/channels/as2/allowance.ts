import { Problem } from '../../../base/problem.js';
import { TokenBuckets, type Rate } from '../../../base/token-buckets.js';

/** How often an address may do something over HTTP. */
export class Allowance extends TokenBuckets {
  readonly #what: string;

  /** `what` words the refusal: "calls". */
  constructor(rate: Rate, what: string) {
    super(rate);
    this.#what = what;
  }

  require(key: string): void {
    const retryAfterSeconds = this.waitSeconds(key);
    if (retryAfterSeconds === 0) return;

    throw new Problem('rate_limited', `One address may make ${this.rate.perSecond} ${this.#what} a second.`, {
      retryAfterSeconds,
    });
  }
}
