import { expect, test, vi } from 'vitest';
import { ApiClient, ApiError } from '../client';
import { TierStore } from '../store';

/** A server whose answers the test hands over when it chooses. */
function setUp() {
  const pending: { resolve(reply: object): void; reject(error: Error): void }[] = [];
  const client = {
    get: () => new Promise((resolve, reject) => pending.push({ resolve, reject })),
    post: async (_: string, { tokens }: { tokens: string[] }) => ({
      answer: { tokens: tokens.filter(token => token === 'stale') }
    })
  };
  const store = new TierStore(client as unknown as ApiClient);
  const resource = store.resource('tier', { name: 'WP1' });
  const listener = vi.fn();
  const stop = resource.subscribe(listener);
  const next = () => vi.waitUntil(() => pending.shift(), { interval: 1 });
  const settled = () => new Promise(resolve => setTimeout(resolve));
  return { store, resource, listener, stop, next, settled, pending };
}

test('equal requests share one resource', () => {
  const { store } = setUp();
  expect(store.resource('children', { name: 'a', offset: 0 })).toBe(
    store.resource('children', { offset: 0, name: 'a' })
  );
});

test('news that comes while an answer is on its way causes one more request, after it', async () => {
  const { store, resource, next, settled, pending } = setUp();
  const first = await next();
  const synced = Promise.all([store.sync(), store.sync()]);
  await settled();
  expect(pending).toHaveLength(0);
  first.resolve({ answer: { info: 'old' }, token: 'stale' });
  (await next()).resolve({ answer: { info: 'new' }, token: 'fresh' });
  await synced;
  await store.sync();
  expect([resource.state.data, pending.length]).toEqual([{ info: 'new' }, 0]);
});

test('an equal answer wakes nobody, and what nobody watches is not asked for', async () => {
  const { store, listener, stop, next, settled, pending } = setUp();
  (await next()).resolve({ answer: { info: 'same' }, token: 'stale' });
  await settled();
  const synced = store.sync();
  (await next()).resolve({ answer: { info: 'same' }, token: 'stale' });
  await synced;
  stop();
  await store.sync();
  expect([listener.mock.calls.length, pending.length]).toEqual([1, 0]);
});

test.each([
  [new ApiError({ message: 'down' }, 0), { info: 'kept' }],
  [new ApiError({ message: 'logged out' }, 403), { info: 'kept' }],
  [new ApiError({ message: 'gone' }, 404, 'token'), undefined]
])('after %s', async (error, data) => {
  const { store, resource, next, settled } = setUp();
  (await next()).resolve({ answer: { info: 'kept' }, token: 'stale' });
  await settled();
  const synced = store.sync();
  (await next()).reject(error);
  await synced;
  expect(resource.state).toEqual({ data, error });
});
