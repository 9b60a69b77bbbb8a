import { onTestFinished, vi } from 'vitest';
import { eventually, expect, screen, test, texts } from '../../__tests__/harness';

const picture = (title: string) => ({
  title,
  version: title,
  outputs: [{ data: { 'image/png': 'AAAA' }, metadata: {} }]
});

test('a later highlight is fetched only when it is scrolled into view', async ({ lab }) => {
  const scrollTo = new Map<string | null | undefined, () => void>();
  const observe = vi.spyOn(globalThis, 'IntersectionObserver').mockImplementation(function (
    notify: (entries: object[]) => void
  ) {
    return {
      observe: (element: Element) => {
        scrollTo.set(element.closest('article')?.getAttribute('aria-label'), () =>
          notify([{ isIntersecting: true }])
        );
      },
      disconnect: () => undefined
    };
  } as never);
  onTestFinished(() => observe.mockRestore());
  const asked: string[] = [];
  lab.server.answer({
    get: {
      'highlights/first': () => ({ highlights: [picture('One')], later: ['Two', 'Three'] }),
      highlights: ({ title }) => {
        asked.push(title!);
        return { highlights: [picture(title!)] };
      }
    }
  });
  await lab.show('WP1.1a');
  await eventually(() => texts('.tl-Highlight [role=heading]')).toEqual(['One', 'Two', 'Three']);
  await screen.findByAltText('One');
  scrollTo.get('Three')!();
  await screen.findByAltText('Three');
  expect(asked).toEqual(['Three']);
});
