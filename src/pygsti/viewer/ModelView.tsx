import React, { useMemo, useState } from 'react';
import { useLab } from '../../ui/context';
import { Button, Hint, Section } from '../../ui/controls';
import type { GstDocument, Model } from '../parser';
import { ExportButton } from './ExportButton';
import { formatEntry } from './format';
import { HeatMap, IHeatMapProps, shade } from './HeatMap';

/** How many heat maps a section adds at a time. */
const PAGE = 24;

type Figure = Omit<IHeatMapProps, 'columnLabels' | 'scale'>;

/** Pauli products by name, and the elements of other bases by number. */
function basisLabels({ basis, dim }: Model): string[] {
  const qubits = Math.log2(dim) / 2;
  const isPauli = basis === 'pp' && Number.isInteger(qubits) && qubits > 0;
  const pauli = (index: number) =>
    index
      .toString(4)
      .padStart(qubits, '0')
      .replace(/./g, digit => 'IXYZ'[Number(digit)]);
  return Array.from({ length: dim }, (_, index) => (isPauli ? pauli(index) : String(index)));
}

function figuresOf(model: Model) {
  const labels = basisLabels(model);
  const operation = (title: string, kind: string, matrix: number[][]): Figure => ({
    title,
    kind,
    matrix,
    rowLabels: labels
  });
  const vectors = (title: string, kind: string, rows: Model['povms'][0]['effects']): Figure => ({
    title,
    kind,
    matrix: rows.map(({ vector }) => vector),
    rowLabels: rows.map(({ label }) => label)
  });
  const groups = {
    gates: model.gates.map(({ label, kind, matrix }) => operation(label, kind, matrix)),
    preps: model.preps.map(prep => vectors(prep.label, prep.kind, [prep])),
    povms: model.povms.map(({ label, kind, effects }) => vectors(label, kind, effects)),
    instruments: model.instruments.flatMap(({ label, kind, members }) =>
      members.map(member => operation(`${label}: ${member.label}`, kind, member.matrix))
    )
  };
  const figures = Object.values(groups).flat();
  const scale = figures
    .flatMap(({ matrix }) => matrix)
    .reduce((most, values) => Math.max(most, ...values.map(Math.abs)), 1);
  return { ...groups, labels, scale, isEmpty: figures.length === 0 };
}

export function ModelView(props: { document: GstDocument<'model'>; path: string }): JSX.Element {
  const { trans } = useLab();
  const model = props.document.content;
  const { labels, scale, ...figures } = useMemo(() => figuresOf(model), [model]);
  const space = model.stateSpace
    .map(block => block.map(([name, dim]) => `${name}(${dim})`).join(' ⊗ '))
    .join(' ⊕ ');
  const facts = [
    trans.__('State space %1', space),
    trans.__('basis %1', model.basis),
    ...(model.gaugeGroup ? [trans.__('gauge group %1', model.gaugeGroup)] : [])
  ];
  const ramp = [-scale, 0, scale].map(value => shade(value, scale)).join(', ');
  const shared = { columnLabels: labels, scale };
  return (
    <>
      <div className="tl-Gst-bar">
        <span className="tl-Gst-summary">{facts.join(' · ')}</span>
        <span className="tl-GstModel-legend">
          {formatEntry(-scale)}
          <i style={{ background: `linear-gradient(to right, ${ramp})` }} />
          {formatEntry(scale)}
        </span>
        <ExportButton path={props.path} document={() => props.document} />
      </div>
      <section className="tl-GstModel" aria-label={trans.__('Model')} tabIndex={0}>
        {figures.isEmpty && (
          <Hint>{trans.__('This model has no gates, preparations or effects.')}</Hint>
        )}
        <Figures title={trans.__('Preparations')} figures={figures.preps} {...shared} />
        <Figures title={trans.__('Effects')} figures={figures.povms} {...shared} />
        <Figures title={trans.__('Gates')} figures={figures.gates} {...shared} />
        <Figures title={trans.__('Instruments')} figures={figures.instruments} {...shared} />
      </section>
    </>
  );
}

function Figures(props: {
  title: string;
  figures: Figure[];
  columnLabels: string[];
  scale: number;
}): JSX.Element | null {
  const { title, figures, ...shared } = props;
  const { trans } = useLab();
  const [limit, setLimit] = useState(PAGE);
  return figures.length === 0 ? null : (
    <Section title={title}>
      <div className="tl-GstModel-figures">
        {figures.slice(0, limit).map(figure => (
          <HeatMap key={figure.title} {...figure} {...shared} />
        ))}
      </div>
      {figures.length > limit && (
        <Button onClick={() => setLimit(limit + PAGE)}>
          {trans.__('Show More (%1 left)', figures.length - limit)}
        </Button>
      )}
    </Section>
  );
}
