/** A plot as a file for a slide or a paper: black on white whatever the theme, with its legend. */
import { saveFile } from '../../ui/blobs';
import { chartOptions, IChart } from './chart';

const WIDTH = 720;
const LEGEND_WIDTH = 200;
const MARGIN = 10;
const PNG_SCALE = 3;

function element(tag: string, attributes: Record<string, string | number>, text = ''): SVGElement {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, String(value)));
  made.textContent = text;
  return made;
}

/** Plot's own legend for categories is HTML, which an SVG file cannot hold. */
function swatches(label: string, entries: [string, string][]): SVGElement[] {
  return [
    element('text', { x: WIDTH, y: 30, 'font-weight': 'bold' }, label),
    ...entries.flatMap(([text, fill], index) => [
      element('circle', { cx: WIDTH + 5, cy: 46 + 18 * index, r: 5, fill }),
      element('text', { x: WIDTH + 16, y: 50 + 18 * index }, text)
    ])
  ];
}

async function toSvg(chart: IChart): Promise<{ svg: Blob; width: number; height: number }> {
  const plot = await import('@observablehq/plot');
  const style = { fontFamily: 'Helvetica, Arial, sans-serif', fontSize: '12px' };
  const drawn = plot.plot({ ...chartOptions(plot, chart, WIDTH), style });
  const scale = drawn.scale('color');
  let legend: Element[] = [];
  if (chart.colour?.scale === 'category') {
    const entries = [...scale!.domain!].map<[string, string]>(one => [one, scale!.apply(one)]);
    legend = swatches(chart.colour.label, entries);
  } else if (chart.colour) {
    legend = [drawn.legend('color', { width: LEGEND_WIDTH - 10, ticks: 3, marginLeft: 10 })!];
    legend[0].setAttribute('x', String(WIDTH));
    legend[0].setAttribute('y', '16');
  }
  const width = WIDTH + (legend.length ? LEGEND_WIDTH : 0) + 2 * MARGIN;
  const height = Number(drawn.getAttribute('height')) + 2 * MARGIN;
  const root = element('svg', {
    width,
    height,
    viewBox: `${-MARGIN} ${-MARGIN} ${width} ${height}`,
    color: 'black',
    'font-family': style.fontFamily,
    'font-size': style.fontSize
  });
  root.append(
    element('rect', { x: -MARGIN, y: -MARGIN, width, height, fill: 'white' }),
    drawn,
    ...legend
  );
  const source = new XMLSerializer().serializeToString(root);
  return { svg: new Blob([source], { type: 'image/svg+xml' }), width, height };
}

async function toPng(svg: Blob, width: number, height: number): Promise<Blob> {
  const image = new Image();
  image.src = URL.createObjectURL(svg);
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const canvas = new OffscreenCanvas(width * PNG_SCALE, height * PNG_SCALE);
  canvas.getContext('2d')!.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob({ type: 'image/png' });
}

export async function saveChart(chart: IChart, stem: string, kind: 'svg' | 'png'): Promise<void> {
  const { svg, width, height } = await toSvg(chart);
  saveFile(kind === 'svg' ? svg : await toPng(svg, width, height), `${stem}.${kind}`);
}
