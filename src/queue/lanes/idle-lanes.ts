/** A lane that this process runs, and that has done all there was. */
export interface IdleLane<Request, Work> {
  /** What it would ask for next. */
  request: Request;
  /** Hands it the answer. False if it has stopped waiting. */
  offer(work: Work): boolean;
}

/** Lets a commit that makes work for an idle lane fetch that work too, which spares the lane a query of its own. */
export class IdleLanes<Request, Work> {
  readonly #byKey = new Map<string, Set<IdleLane<Request, Work>>>();

  of(key: string): IdleLane<Request, Work>[] {
    return [...(this.#byKey.get(key) ?? [])];
  }

  /** Returns the function that takes it out again. */
  add(key: string, lane: IdleLane<Request, Work>): () => void {
    const lanes = this.#byKey.get(key) ?? new Set();
    this.#byKey.set(key, lanes.add(lane));

    return () => {
      lanes.delete(lane);
      if (lanes.size === 0) this.#byKey.delete(key);
    };
  }
}
