import { describe, expect, it } from 'vitest';
import { keptOutputs } from '../cellOutputs';
import { presentation } from '../presentation';

const SAFE = ['application/cassini.header+json', 'text/html', 'image/png', 'text/plain'];
const shown = (data: Record<string, unknown>) =>
  presentation(data, bundle => SAFE.find(type => type in bundle));

describe('presentation', () => {
  it('gives an SVG the namespace without which an <img> stays blank', () => {
    const result = shown({ 'image/svg+xml': '<svg><text>#µ</text></svg>', 'text/plain': 'x' });
    expect(result.kind === 'image' && decodeURIComponent(result.source)).toBe(
      'data:image/svg+xml;charset=utf-8,<svg xmlns="http://www.w3.org/2000/svg"><text>#µ</text></svg>'
    );
  });

  it('prefers a picture only to HTML that needs its script', () => {
    const picture = { 'image/png': 'AAAA' };
    expect(shown({ ...picture, 'text/html': '<table>' })).toMatchObject({ mimeType: 'text/html' });
    expect(shown({ ...picture, 'text/html': '<script>' })).toMatchObject({ kind: 'image' });
  });

  it('tells when a script is left out', () => {
    expect(shown({ 'text/html': '<SCRIPT>' })).toMatchObject({ lacksScript: true });
    expect(shown({ 'application/javascript': '1' })).toEqual({ kind: 'none' });
  });

  it('never shows a live header', () => {
    expect(shown({ [SAFE[0]]: {}, 'text/plain': 'WP1' })).toMatchObject({ mimeType: 'text/plain' });
  });
});

describe('keptOutputs', () => {
  const heading = {
    output_type: 'display_data',
    data: { 'text/markdown': '## Fit' },
    metadata: {}
  };
  const printed = { output_type: 'stream', name: 'stdout', text: ['a\n', 'b\n'] };
  const kept = { data: { 'text/plain': 'a\nb\n' }, metadata: {} };

  it('takes the title that %%hlt gave, and leaves warnings out', () => {
    const outputs = [heading, { ...printed, name: 'stderr' }, printed];
    expect(keptOutputs('%%hlt Fit\nfit()', outputs)).toEqual({ title: 'Fit', outputs: [kept] });
  });

  it("keeps a heading that is the cell's own output", () => {
    expect(keptOutputs('report()', [heading])).toMatchObject({
      title: '',
      outputs: [{ data: heading.data }]
    });
  });
});
