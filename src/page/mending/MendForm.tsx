import React, { useId, useState } from 'react';
import type { MendOffer, MendQuestion } from '../../data/generated';
import { useLab, useResource } from '../../ui/context';
import { Fault, Notice } from '../../ui/controls';
import { useSubmit } from '../../ui/dialog';
import type { Target } from '../../ui/references';
import { HighlightOutputs } from '../highlights/HighlightView';

function Question(props: {
  question: MendQuestion;
  chosen: number | undefined;
  onChoose(index: number): void;
}): JSX.Element {
  const name = useId();
  return (
    <fieldset>
      <legend>{props.question.label}</legend>
      {props.question.options.map(({ label, detail, highlight }, index) => (
        <div key={index} className="tl-Mend-option">
          <label>
            <input
              type="radio"
              name={name}
              checked={props.chosen === index}
              onChange={() => props.onChoose(index)}
            />
            <span className="tl-Mend-value">{label}</span> <span className="tl-Hint">{detail}</span>
          </label>
          {highlight && <HighlightOutputs highlight={highlight} />}
        </div>
      ))}
    </fieldset>
  );
}

/** No option is chosen beforehand, and answers count only for the files as they were when they were given. */
export function MendForm({ tier, first }: { tier: Target; first: MendOffer }): JSX.Element {
  const { store, trans } = useLab();
  const ways = useResource('mend', { name: tier.ref }).data?.offers.filter(
    ({ file }) => file === first.file
  );
  const offer = ways?.find(({ verb }) => verb === first.verb) ?? first;
  const [given, setGiven] = useState({ id: first.id, answers: {} as Record<number, number> });
  const answers = given.id === offer.id ? given.answers : {};
  const [wasTried, setTried] = useState(false);
  const open = offer.questions.filter((_, index) => answers[index] === undefined);
  const failure = useSubmit(async () => {
    setTried(true);
    const chosen = offer.questions.map((_, index) => answers[index]);
    return open.length
      ? undefined
      : store.post('mend/accept', { name: tier.ref, id: offer.id, answers: chosen });
  });
  return (
    <>
      <p>{offer.cause}</p>
      {given.id !== offer.id && (
        <Notice kind="warning">
          {trans.__('The files have changed meanwhile. This is how they stand now.')}
        </Notice>
      )}
      {offer.questions.map((question, index) => (
        <Question
          key={index}
          question={question}
          chosen={answers[index]}
          onChoose={one => setGiven({ id: offer.id, answers: { ...answers, [index]: one } })}
        />
      ))}
      <ul>
        {offer.steps.map((step, index) => (
          <li key={index}>{step}</li>
        ))}
      </ul>
      <Fault>
        {wasTried && open.length
          ? trans.__('Choose an answer for: %1', open.map(({ label }) => label).join(', '))
          : failure}
      </Fault>
    </>
  );
}
