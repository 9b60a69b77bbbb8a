import { Token } from '@lumino/coreutils';
import type {
  ApiError,
  GetAnswer,
  GetRequest,
  GetRoute,
  PostAnswer,
  PostRequest,
  PostRoute
} from './client';
import type { OpenDocument, Sighting } from './generated';

/** Neither is set while the first answer is awaited. If the server is out of reach, the last data stays. */
export interface IResourceState<T> {
  readonly data?: T;
  readonly error?: ApiError;
}

/** One answer from the server, kept current for as long as anybody listens. */
export interface IResource<T> {
  /** A new object whenever it changes, and only then. */
  readonly state: IResourceState<T>;
  /** Gives the function that stops listening. */
  subscribe(listener: () => void): () => void;
}

export interface IStore {
  /** Equal requests give the same resource, so all views show the same object. */
  resource<R extends GetRoute>(route: R, request: GetRequest<R>): IResource<GetAnswer<R>>;
  /** Ask once. Rejects with an `ApiError`. */
  get<R extends GetRoute>(route: R, request: GetRequest<R>): Promise<GetAnswer<R>>;
  /** By the time this settles, resources that it affected have been refreshed. */
  post<R extends PostRoute>(route: R, request: PostRequest<R>): Promise<PostAnswer<R>>;
}

/** What somebody has on show just now, and what to do on hearing where it has gone. */
export interface IFollowing {
  names?: string[];
  documents?: OpenDocument[];
  /** There is an answer for each name and document, in order. */
  arrive(tiers: Sighting[], documents: OpenDocument[]): void | Promise<void>;
}

export interface IMoves {
  /** `ask` is called whenever anybody has moved, trashed or restored a tier. */
  follow(ask: () => IFollowing): void;
  /** Settles when all moves up to now have been followed, or the server has failed to say. */
  catchUp(): Promise<void>;
}

export const IMoves = new Token<IMoves>(
  'tierlab:IMoves',
  'Tells views where their tiers have gone.'
);
