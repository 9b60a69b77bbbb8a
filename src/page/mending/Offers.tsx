import React from 'react';
import type { MendOffer, Mended } from '../../data/generated';
import { CommandIDs } from '../../tokens';
import { useLab } from '../../ui/context';
import { Button, Notice } from '../../ui/controls';
import { showTaskDialog } from '../../ui/dialog';
import { Target, targetOf } from '../../ui/references';
import { MendForm } from './MendForm';

/** What a sync client or git has left of two people's work, with a button for each way to mend it. */
export function Offers(props: {
  tier: Target;
  offers: readonly MendOffer[];
  isReadOnly: boolean;
}): JSX.Element {
  const lab = useLab();
  const { tier, offers } = props;
  const ask = async (offer: MendOffer, verb: string) => {
    const mended = await showTaskDialog<Mended>(lab, {
      title: verb,
      acceptLabel: offer.questions.length ? lab.trans.__('Apply') : verb,
      className: 'tl-Mend',
      body: <MendForm tier={targetOf(tier)} first={offer} />
    });
    if (mended?.tier && mended.tier.ref !== tier.ref) {
      await lab.commands.execute(CommandIDs.show, targetOf(mended.tier));
    }
  };
  return (
    <>
      {[...new Set(offers.map(({ file }) => file))].map(file => {
        const ways = offers.filter(offer => offer.file === file);
        return (
          <Notice key={file} kind="warning">
            <span>{ways[0].cause}</span> <span className="tl-Hint tl-Problem-place">{file}</span>
            {ways.map(
              offer =>
                offer.verb &&
                !props.isReadOnly && (
                  <Button key={offer.verb} onClick={() => void ask(offer, offer.verb!)}>
                    {offer.verb}…
                  </Button>
                )
            )}
          </Notice>
        );
      })}
    </>
  );
}
