import type {
  ApiClient,
  GetAnswer,
  GetRequest,
  GetRoute,
  PostAnswer,
  PostRequest,
  PostRoute
} from './client';
import { Resource } from './resource';
import type { IResource, IStore } from './tokens';

const FORGET_AFTER_MS = 30_000;

export class TierStore implements IStore {
  constructor(private readonly _client: Pick<ApiClient, 'get' | 'post'>) {}

  resource<R extends GetRoute>(route: R, request: GetRequest<R>): IResource<GetAnswer<R>> {
    const key = JSON.stringify([route, Object.entries(request).sort()]);
    if (!this._resources.has(key)) {
      this._resources.set(key, new Resource(() => this._client.get(route, request)));
    }
    return this._resources.get(key) as Resource<GetAnswer<R>>;
  }

  async get<R extends GetRoute>(route: R, request: GetRequest<R>): Promise<GetAnswer<R>> {
    return (await this._client.get(route, request)).answer;
  }

  async post<R extends PostRoute>(route: R, request: PostRequest<R>): Promise<PostAnswer<R>> {
    try {
      return (await this._client.post(route, request)).answer;
    } finally {
      // After a refusal too: it may be the first news of somebody else's change.
      await this.sync({ lookNow: true }).catch(() => undefined);
    }
  }

  /** Refresh what has gone stale. Rejects if the server cannot be reached. */
  async sync(options: Omit<PostRequest<'watch'>, 'tokens'> = {}): Promise<void> {
    for (const [key, resource] of this._resources) {
      if (resource.idleTime > FORGET_AFTER_MS) {
        this._resources.delete(key);
      }
    }
    const watched = [...this._resources.values()].filter(resource => resource.isWatched);
    // An answer on its way may have been read before the change that this call is about.
    const asked = watched.map(resource => (resource.isLoading ? null : resource.token));
    const tokens = asked.filter(token => token !== null);
    const stale = new Set((await this._client.post('watch', { ...options, tokens })).answer.tokens);
    const due = watched.filter((_, index) => asked[index] === null || stale.has(asked[index]));
    await Promise.all(due.map(resource => resource.refresh()));
  }

  private readonly _resources = new Map<string, Resource<unknown>>();
}
