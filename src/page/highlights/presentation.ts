import type { HighlightOutput } from '../../data/generated';

type Bundle = HighlightOutput['data'];

const SVG = 'image/svg+xml';
const IMAGES = [SVG, 'image/png', 'image/jpeg', 'image/gif', 'image/webp'];
// A header or a form is live, and means nothing away from its notebook.
const LIVE = /^application\/(vnd\.tierlab|cassini)\./;

export type Presentation =
  | { kind: 'image'; mimeType: string; source: string }
  | { kind: 'rendered'; mimeType: string; lacksScript: boolean }
  | { kind: 'none' };

/** A `data:` address and not a `blob:`, so that even in a tab of its own an SVG is a stranger to Jupyter. */
function imageSource(mimeType: string, content: string): string {
  if (mimeType !== SVG) {
    return `data:${mimeType};base64,${content}`;
  }
  const whole = /<svg[^>]*\sxmlns\s*=/.test(content)
    ? content
    : content.replace('<svg', '<svg xmlns="http://www.w3.org/2000/svg"');
  return `data:${SVG};charset=utf-8,${encodeURIComponent(whole.trim())}`;
}

/** How to show an output that is not trusted. `safest` gives the best type that has a safe renderer. */
export function presentation(
  data: Bundle,
  safest: (data: Bundle) => string | undefined
): Presentation {
  const mimeType = safest(
    Object.fromEntries(Object.entries(data).filter(([type]) => !LIVE.test(type)))
  );
  const image = IMAGES.find(type => typeof data[type] === 'string');
  const isPlain = !mimeType || mimeType === 'text/plain';
  const lacksScript = isPlain
    ? Object.keys(data).some(type => /javascript|widget-view/.test(type))
    : mimeType === 'text/html' && /<script\b/i.test(String(data[mimeType]));
  if (image && (isPlain || lacksScript || IMAGES.includes(mimeType))) {
    return { kind: 'image', mimeType: image, source: imageSource(image, data[image] as string) };
  }
  return mimeType ? { kind: 'rendered', mimeType, lacksScript } : { kind: 'none' };
}
