import React from 'react';
import type { Problem } from '../data/generated';
import { warningIcon } from './icons';

export function describeProblem({ file, line, key, message }: Problem): string {
  return `${key === null ? '' : `${key}: `}${message} (${file}${line ? `:${line}` : ''})`;
}

/** Flags a row whose files need attention. */
export function ProblemMark({
  problems = []
}: {
  problems?: readonly Problem[];
}): JSX.Element | null {
  const text = problems.map(describeProblem).join('\n');
  return text ? (
    <span className="tl-ProblemMark" role="img" aria-label={text} title={text}>
      <warningIcon.react tag="span" />
    </span>
  ) : null;
}
