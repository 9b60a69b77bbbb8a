import {
  ApiClient,
  ApiError,
  GetAnswer,
  GetRequest,
  GetRoute,
  IReply,
  PostAnswer,
  PostRequest,
  PostRoute
} from '../../data/client';
import type { Failure } from '../../data/generated';

type Answering<Request, Answer> = (request: Request) => Answer | Promise<Answer>;

export interface IRoutes {
  get?: { [R in GetRoute]?: Answering<GetRequest<R>, GetAnswer<R>> };
  post?: { [R in PostRoute]?: Answering<PostRequest<R>, PostAnswer<R>> };
}

/** Throw this from a route, as the server would refuse. */
export function refusal(status: number, message: string, more?: Partial<Failure>): ApiError {
  return new ApiError({ message, ...more }, status, 'token');
}

/** Stands in for the server, behind the real store. The generated types check each route's answers. */
export class StandInServer implements Pick<ApiClient, 'get' | 'post'> {
  /** Routes that were asked for and that nobody answers. A test with any fails. */
  readonly unanswered = new Set<string>();
  isReachable = true;

  /** Add routes, or replace them. */
  answer({ get, post }: IRoutes): void {
    Object.assign(this._routes.get, get);
    Object.assign(this._routes.post, post);
  }

  /** The requests that a route has had, oldest first. */
  asked<R extends GetRoute>(route: R): GetRequest<R>[] {
    return (this._requests.get(`get ${route}`) ?? []) as GetRequest<R>[];
  }

  posted<R extends PostRoute>(route: R): PostRequest<R>[] {
    return (this._requests.get(`post ${route}`) ?? []) as PostRequest<R>[];
  }

  get<R extends GetRoute>(route: R, request: GetRequest<R>): Promise<IReply<GetAnswer<R>>> {
    return this._reply('get', route, request);
  }

  post<R extends PostRoute>(route: R, request: PostRequest<R>): Promise<IReply<PostAnswer<R>>> {
    return this._reply('post', route, request);
  }

  private async _reply<T>(method: 'get' | 'post', route: string, sent: object): Promise<IReply<T>> {
    // As over a network, the answer comes in a later task, and shares no object with the question.
    const request = JSON.parse(JSON.stringify(sent));
    await new Promise(resolve => setTimeout(resolve));
    if (!this.isReachable) {
      throw new ApiError({ message: 'The Jupyter server cannot be reached.' }, 0);
    }
    const id = `${method} ${route}`;
    this._requests.set(id, [...(this._requests.get(id) ?? []), request]);
    const answering = (this._routes[method] as Record<string, Answering<object, T>>)[route];
    if (!answering) {
      this.unanswered.add(id);
      throw refusal(500, `The test does not answer ${id}.`);
    }
    const answer = await answering(request);
    return { answer: answer instanceof Blob ? answer : structuredClone(answer), token: 'token' };
  }

  private readonly _requests = new Map<string, object[]>();
  // It watches no files, so it calls every answer stale. The store passes on only those that differ.
  private readonly _routes: Required<IRoutes> = {
    get: {},
    post: { watch: ({ tokens }) => ({ tokens }) }
  };
}
