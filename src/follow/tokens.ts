import { Token } from '@lumino/coreutils';
import type { OpenDocument, Sighting } from '../api/generated';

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
