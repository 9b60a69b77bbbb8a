import type { IMimeBundle, IOutput } from '@jupyterlab/nbformat';
import type { HighlightOutput } from '../../data/generated';

export interface ICellOutputs {
  /** The one that `%%hlt` gave the cell, if any. */
  title: string;
  outputs: HighlightOutput[];
}

const joined = (text: unknown) => [text].flat().join('');

/** What a highlight keeps of a cell: as with `%%hlt`, all but its warnings. */
export function keptOutputs(source: string, all: readonly IOutput[]): ICellOutputs {
  const outputs = all.flatMap((output): HighlightOutput[] => {
    if (output.output_type === 'stream' && output.name === 'stdout') {
      return [{ data: { 'text/plain': joined(output.text) }, metadata: {} }];
    }
    const { data, metadata = {} } = output as { data?: IMimeBundle; metadata?: IMimeBundle };
    return data ? [{ data, metadata }] : [];
  });
  const heading = /^## (.+)$/.exec(joined(outputs[0]?.data['text/markdown']));
  return heading && /^\s*%%hlt\b/.test(source)
    ? { title: heading[1], outputs: outputs.slice(1) }
    : { title: '', outputs };
}
