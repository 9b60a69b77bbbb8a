import type { Markish, PlotOptions, ScaleOptions } from '@observablehq/plot';
import { formatNumber } from '../../ui/format';
import type { Plot } from '../../ui/PlotFigure';
import { categories, IPoint, ISeries } from './points';

export interface IChart {
  points: IPoint[];
  x: ISeries;
  y: ISeries;
  colour?: ISeries;
  /** What the legend calls the points that have no colour of their own. */
  otherLabel: string;
}

/** Observable's ten, without its grey. */
const COLOURS = '#4269d0 #efb118 #ff725c #6cc5b0 #3ca951 #ff8ab7 #a463f2 #97bbf5 #9c6b4e'.split(
  ' '
);
const GREY = '#9498a0';
const MAX_TICKS = 24;
const MAX_TICK_LENGTH = 18;

function shortened(text: string): string {
  return text.length > MAX_TICK_LENGTH ? `${text.slice(0, MAX_TICK_LENGTH - 1)}…` : text;
}

function axis({ points, ...chart }: IChart, which: 'x' | 'y') {
  const { label, scale } = chart[which];
  const common = { label, labelAnchor: 'center', labelArrow: 'none', grid: true } as const;
  if (scale !== 'category' && scale !== 'name') {
    const tickFormat = { linear: formatNumber, log: '~g', time: undefined }[scale];
    return { options: { ...common, type: scale, inset: 12, tickFormat }, length: 7, count: 0 };
  }
  const values = points.map(point => point[which]);
  const domain = scale === 'name' ? values.map(String) : categories(values);
  const ticks = domain.filter((_, index) => index % Math.ceil(domain.length / MAX_TICKS) === 0);
  return {
    options: { ...common, type: 'point' as const, domain, ticks, tickFormat: shortened },
    length: Math.max(...ticks.map(tick => shortened(tick).length)),
    count: ticks.length
  };
}

function colouring({ points, colour, otherLabel }: IChart) {
  if (!colour) {
    return { fill: COLOURS[0] };
  }
  const { label } = colour;
  if (colour.scale !== 'category') {
    const type = colour.scale === 'time' ? 'time' : 'linear';
    const tickFormat = type === 'linear' ? formatNumber : undefined;
    const color: ScaleOptions = { type, label, scheme: 'viridis', unknown: GREY, tickFormat };
    return { color, fill: (point: IPoint) => point.colour };
  }
  const named = categories(
    points.map(point => point.colour),
    COLOURS.length
  );
  const fill = ({ colour }: IPoint) => (named.includes(colour as string) ? colour : otherLabel);
  const color: ScaleOptions = {
    type: 'categorical',
    label,
    domain: points.some(point => fill(point) === otherLabel) ? [...named, otherLabel] : named,
    range: [...COLOURS.slice(0, named.length), GREY]
  };
  return { color, fill };
}

/** The same on screen and in a saved file. */
export function chartOptions(
  plot: Plot,
  chart: IChart,
  width: number,
  moreMarks: Markish[] = []
): PlotOptions {
  const [x, y] = [axis(chart, 'x'), axis(chart, 'y')];
  const isCrowded = x.count * (x.length + 1) * 7 > width - 100;
  const { color, fill } = colouring(chart);
  const isDense = chart.points.length > 500;
  return {
    width,
    height: Math.round(Math.min(440, Math.max(260, 0.6 * width))),
    marginLeft: 28 + 6 * y.length,
    marginBottom: isCrowded ? 44 + 4 * x.length : 48,
    x: { ...x.options, tickRotate: isCrowded ? -40 : 0 },
    y: y.options,
    color,
    marks: [
      plot.frame({ strokeOpacity: 0.3 }),
      plot.dot(chart.points, {
        x: 'x',
        y: 'y',
        fill,
        r: isDense ? 2.5 : 5,
        fillOpacity: isDense ? 0.6 : 0.9,
        stroke: isDense ? undefined : 'currentColor',
        strokeWidth: 0.5
      }),
      ...moreMarks
    ]
  };
}
