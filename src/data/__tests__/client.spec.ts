import { ServerConnection } from '@jupyterlab/services';
import { nullTranslator } from '@jupyterlab/translation';
import { expect, test } from 'vitest';
import { ApiClient } from '../client';

/** Its server gives these statuses in turn, where 0 is a lost answer. */
function clientOf(...statuses: number[]) {
  const sent: { requestId?: string }[] = [];
  const settings = ServerConnection.makeSettings({
    baseUrl: 'http://localhost/',
    Request,
    Headers,
    fetch: async request => {
      sent.push(await (request as Request).json());
      const status = statuses.shift();
      return status ? new Response('{}', { status }) : Promise.reject(new TypeError('Lost'));
    }
  });
  return { sent, client: new ApiClient(settings, nullTranslator.load('tierlab')) };
}

const edit = { name: 'WP1', changes: [] };

test.each([0, 504])(
  'after %i a change is sent again with its id, and the next has another',
  async status => {
    const { client, sent } = clientOf(status, 200, 200);
    await client.post('tier/update', edit);
    await client.post('tier/update', edit);
    const [first, again, next] = sent.map(request => request.requestId);
    expect([typeof first, again === first, next === first]).toEqual(['string', true, false]);
  }
);

test('a refusal, and a request that is not safe to repeat, are sent once', async () => {
  const { client, sent } = clientOf(409, 0);
  await expect(client.post('tier/update', edit)).rejects.toMatchObject({ status: 409 });
  await expect(client.post('trash/put', { name: 'WP1' })).rejects.toMatchObject({ status: 0 });
  expect(sent).toHaveLength(2);
});
