import { URLExt } from '@jupyterlab/coreutils';
import { ServerConnection } from '@jupyterlab/services';
import type { TranslationBundle } from '@jupyterlab/translation';
import { UUID } from '@lumino/coreutils';
import type { Api, Failure } from './generated';

export type GetRoute = keyof Api['GET'];
export type PostRoute = keyof Api['POST'];
export type GetRequest<R extends GetRoute> = Api['GET'][R]['request'];
export type GetAnswer<R extends GetRoute> = Api['GET'][R]['answer'];
export type PostRequest<R extends PostRoute> = Api['POST'][R]['request'];
export type PostAnswer<R extends PostRoute> = Api['POST'][R]['answer'];

type Repeatable = {
  [R in PostRoute as 'requestId' extends keyof PostRequest<R> ? R : never]: true;
};
const REPEATABLE: Repeatable = {
  'child/create': true,
  'sheet/import': true,
  'tier/update': true,
  'tiers/set': true,
  'tiers/undo': true
};

/** A request that was refused or got no answer. Its message is fit to show. */
export class ApiError extends Error {
  readonly faults: Failure['faults'];
  readonly conflicts: Failure['conflicts'];
  readonly inUse: Failure['inUse'];

  constructor(
    failure: Partial<Failure> & { message: string },
    /** 0 if the server was not reached. */
    readonly status: number,
    /** With this, the server can tell when asking again would give another result. */
    readonly token: string | null = null
  ) {
    super(failure.message);
    this.faults = failure.faults ?? [];
    this.conflicts = failure.conflicts ?? [];
    this.inUse = failure.inUse ?? null;
  }

  /** Whether the same request may well work later. */
  get isPassing(): boolean {
    return this.status === 0 || this.status === 423 || this.status >= 500;
  }
}

export interface IReply<T> {
  answer: T;
  token: string | null;
}

/** Every request to our server goes through here. */
export class ApiClient {
  constructor(
    private readonly _settings: ServerConnection.ISettings,
    private readonly _trans: TranslationBundle
  ) {}

  get<R extends GetRoute>(route: R, request: GetRequest<R>): Promise<IReply<GetAnswer<R>>> {
    const given = Object.entries(request).filter(
      ([, value]) => value !== undefined && value !== null
    );
    const query = new URLSearchParams(given.map(([key, value]) => [key, String(value)]));
    return this._send(route, `?${query}`, {});
  }

  /** A change whose answer is lost is sent once more. By its id, the server carries it out only once. */
  async post<R extends PostRoute>(
    route: R,
    request: PostRequest<R>
  ): Promise<IReply<PostAnswer<R>>> {
    const isRepeatable = route in REPEATABLE;
    const body = JSON.stringify(isRepeatable ? { requestId: UUID.uuid4(), ...request } : request);
    const send = () => this._send<PostAnswer<R>>(route, '', { method: 'POST', body });
    try {
      return await send();
    } catch (error) {
      // A proxy that has lost the answer says so with 502 or 504.
      if (!isRepeatable || ![0, 502, 504].includes((error as ApiError).status)) {
        throw error;
      }
      return send();
    }
  }

  private async _send<T>(route: string, query: string, init: RequestInit): Promise<IReply<T>> {
    const url = URLExt.join(this._settings.baseUrl, 'tierlab/api', route) + query;
    let response: Response;
    let content: Blob | string;
    try {
      response = await ServerConnection.makeRequest(url, init, this._settings);
      content = await (response.headers.has('Content-Disposition')
        ? response.blob()
        : response.text());
    } catch {
      const message = this._trans.__(
        'The Jupyter server cannot be reached. Check that it is running.'
      );
      throw new ApiError({ message }, 0);
    }
    const token = response.headers.get('Tierlab-Watch');
    const body = typeof content === 'string' ? parseOrNull(content) : content;
    if (response.ok && body !== null) {
      return { answer: body as T, token };
    }
    const said = (body as Partial<Failure> | null) ?? {};
    const absent = this._trans.__(
      "tierlab's server extension is not running. Install tierlab where JupyterLab is, and restart JupyterLab."
    );
    const unexplained = this._trans.__('The server answered with status %1.', response.status);
    const message =
      token === null && response.status === 404 ? absent : said.message || unexplained;
    throw new ApiError({ ...said, message }, response.status, token);
  }
}

function parseOrNull(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
