/** Finding, in rendered text, the names that the server found in its source. */

/** Maths that is not typeset yet. */
const MATHS = String.raw`\$\$[^]*?\$\$|\$[^$]*\$|\\\([^]*?\\\)|\\\[[^]*?\\\]|\\begin\{[^]*\\end\{[^}]*\}`;
/** As in tierlab/search/mentions.py. Scripts without spaces may touch a name. */
const BEFORE = '(?<![A-Za-z0-9_])';
const AFTER = '(?![.-]?[A-Za-z0-9_\u00c0-\u052f])';
const LEFT_ALONE = 'a, code, pre, kbd, mjx-container, math, svg, .MathJax';

export interface IOccurrence {
  index: number;
  written: string;
}

/** Where these names stand whole: `WP1` is neither in `WP10` nor in `WP1.9`. */
export function occurrences(text: string, names: readonly string[]): IOccurrence[] {
  if (!names.length) {
    return [];
  }
  const choices = [...names]
    .sort((first, second) => second.length - first.length)
    .map(name => name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  const pattern = `${MATHS}|${BEFORE}(${choices.join('|')})${AFTER}`;
  return [...text.matchAll(new RegExp(pattern, 'gu'))]
    .filter(match => match[1] !== undefined)
    .map(match => ({ index: match.index, written: match[1] }));
}

/** Put what `link` makes in the place of each name. */
export function linkNames(
  root: HTMLElement,
  names: readonly string[],
  link: (written: string) => HTMLElement
): void {
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  const nodes: Text[] = [];
  while (walker.nextNode()) {
    nodes.push(walker.currentNode as Text);
  }
  for (const node of nodes.filter(one => !one.parentElement!.closest(LEFT_ALONE))) {
    for (const { index, written } of occurrences(node.data, names).reverse()) {
      node.splitText(index + written.length);
      node.splitText(index).replaceWith(link(written));
    }
  }
}
