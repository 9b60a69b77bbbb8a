import type { IFollowing, IMoves, IStore } from './tokens';

/** Watches the server's log of moves. This tab's own moves come the same way as anybody's. */
export class MoveFollower implements IMoves {
  constructor(private readonly _store: IStore) {
    const log = _store.resource('moves/position', {});
    log.subscribe(() => {
      this._position ??= log.state.data?.position;
      if (log.state.data && log.state.data.position !== this._position) {
        void this.catchUp();
      }
    });
  }

  follow(ask: () => IFollowing): void {
    this._askers.push(ask);
  }

  catchUp(): Promise<void> {
    // After a failure the position stays, so the next round makes up for it.
    return (this._turn = this._turn.then(() => this._round()).catch(() => undefined));
  }

  private async _round(): Promise<void> {
    const position = this._position;
    if (!position || (await this._store.get('moves/position', {})).position === position) {
      return;
    }
    const parties = this._askers.map(ask => ask());
    const answer = await this._store.post('moves/follow', {
      position,
      names: parties.flatMap(party => party.names ?? []),
      documents: parties.flatMap(party => party.documents ?? [])
    });
    this._position = answer.position;
    await Promise.allSettled(
      parties.map(async party =>
        party.arrive(
          answer.tiers.splice(0, party.names?.length ?? 0),
          answer.documents.splice(0, party.documents?.length ?? 0)
        )
      )
    );
  }

  private readonly _askers: (() => IFollowing)[] = [];
  private _position: string | undefined;
  private _turn = Promise.resolve();
}
