// Loaded before every test file. Vitest compares buffers key by key, which takes seconds for a megabyte.
import { expect } from 'vitest';

expect.addEqualityTesters([
  (first: unknown, second: unknown) =>
    Buffer.isBuffer(first) && Buffer.isBuffer(second) ? first.equals(second) : undefined,
]);
