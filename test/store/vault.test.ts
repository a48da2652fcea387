import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { Vault } from '../../src/store/vault.js';

test('a sealed secret opens only with its key, for its owner, unchanged', () => {
  const vault = new Vault(randomBytes(32));
  const sealed = vault.seal('com_1', 'secret');

  expect(String(vault.open('com_1', sealed))).toBe('secret');
  expect(() => vault.open('com_2', sealed)).toThrow();
  expect(() => new Vault(randomBytes(32)).open('com_1', sealed)).toThrow();

  for (const index of sealed.keys()) expect(() => vault.open('com_1', sealed.with(index, sealed[index] ^ 1))).toThrow();
});
