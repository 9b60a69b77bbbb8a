import { describe, expect, it, vi } from 'vitest';
import { ApiError } from '../../../data/client';
import type { SheetPage } from '../../../data/generated';
import type { ITierStore } from '../../../tokens';
import { ImportSession } from '../session';

/** A server that forgets uploads when told to, and accepts a sheet once something in it is mended. */
function start() {
  const server = {
    uploads: 0,
    known: '',
    previews: [] as SheetPage[],
    imports: [] as unknown[],
    isDown: false
  };
  const post = async (route: string, request: SheetPage) => {
    await Promise.resolve();
    if (server.isDown) {
      throw new ApiError({ message: 'Down.' }, 0);
    }
    if (route === 'sheet/upload') {
      return { upload: (server.known = `upload ${++server.uploads}`) };
    }
    if (request.upload !== server.known) {
      throw new ApiError({ message: 'Gone.' }, 404);
    }
    if (route === 'sheet/import') {
      server.imports.push(request);
      return { created: 1, changed: 0, record: '1' };
    }
    server.previews.push(request);
    const fingerprint = request.options?.mended?.map(cell => cell.text).join() ?? null;
    return { fingerprint, counts: { all: 1, problem: fingerprint ? 0 : 1 } };
  };
  const session = new ImportSession({ post } as Pick<ITierStore, 'post'>, 'WP1', {
    filename: 'a.csv',
    content: ''
  });
  const idle = () =>
    vi.waitFor(() => expect(session.state.activity).toBeUndefined(), { interval: 1 });
  return { server, session, idle };
}

describe('an import session', () => {
  it('folds quick changes into one request, and imports the last of them', async () => {
    const { server, session } = start();
    session.mend(2, 1, 'x');
    session.mend(3, 1, 'y');
    session.mend(2, 1, 'z');
    await session.carryOut();
    expect(server.previews).toHaveLength(2);
    expect(server.imports).toMatchObject([{ fingerprint: 'y,z' }]);
  });

  it('shows the rows to mend in place of importing, and all rows once they are mended', async () => {
    const { server, session, idle } = start();
    expect(await session.carryOut()).toBeUndefined();
    expect([session.state.shown, server.imports]).toEqual(['problem', []]);
    session.mend(2, 1, 'x');
    await idle();
    expect(session.state.shown).toBe('all');
  });

  it('keeps the mending through a restart of the server', async () => {
    const { server, session, idle } = start();
    session.mend(2, 1, 'x');
    await idle();
    Object.assign(server, { isDown: true, known: '' });
    session.mend(2, 1, 'y');
    expect(await session.carryOut()).toBeUndefined();
    await idle();
    expect(session.state.failure).toBe('Down.');
    server.isDown = false;
    session.refresh();
    await session.carryOut();
    expect(server.imports).toMatchObject([{ upload: 'upload 2', fingerprint: 'y' }]);
  });

  it("does not carry one sheet's mending over to another", () => {
    const { session } = start();
    session.mend(2, 1, 'x');
    session.choose({ sheet: 'Later' });
    expect(session.state.options).toEqual({ sheet: 'Later' });
  });
});
