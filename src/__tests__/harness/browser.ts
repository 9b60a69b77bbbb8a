/** What jsdom lacks of a browser. It lays nothing out, so every element is given the same size. */
import '@testing-library/jest-dom/vitest';
import { configure } from '@testing-library/dom';
import { flushSync } from 'react-dom';

const [WIDTH, HEIGHT] = [900, 520];

configure({
  asyncUtilTimeout: 10_000,
  // In a browser, React has drawn what a key's going down has changed before that key types.
  eventWrapper: dispatch => flushSync(dispatch as () => void),
  // No style sheet is loaded, so asking what is hidden would only cost time.
  defaultHidden: true,
  // Printing the whole document at each try would too.
  getElementError: message => new Error(`${message}\nOn screen: ${document.body.textContent}`)
});

function scrollTo(this: Element, to: ScrollToOptions | number = {}, down?: number): void {
  const { left = this.scrollLeft, top = this.scrollTop } =
    typeof to === 'number' ? { left: to, top: down } : to;
  [this.scrollLeft, this.scrollTop] = [left, top];
  requestAnimationFrame(() => this.dispatchEvent(new Event('scroll')));
}

Object.defineProperties(HTMLElement.prototype, {
  ...Object.fromEntries(
    Object.entries({
      clientWidth: WIDTH,
      offsetWidth: WIDTH,
      clientHeight: HEIGHT,
      offsetHeight: HEIGHT,
      scrollHeight: Number.MAX_SAFE_INTEGER,
      scrollTo
    }).map(([name, value]) => [name, { value, configurable: true }])
  )
});

/** Tells once of each element, as if it had just been drawn in view. */
class Observer {
  constructor(private _tell: (entries: object[]) => void) {}

  observe(target: Element): void {
    requestAnimationFrame(() => this._tell([{ target, isIntersecting: true }]));
  }

  unobserve(): void {}

  disconnect(): void {
    this._tell = () => undefined;
  }
}

Object.assign(globalThis, {
  ResizeObserver: Observer,
  IntersectionObserver: Observer,
  DragEvent: MouseEvent,
  CSS: { escape: (text: string) => text.replace(/[^\w-]/gu, '\\$&') },
  matchMedia: () => Object.assign(new EventTarget(), { matches: false })
});

// jsdom says no while the focus is between two elements.
document.hasFocus = () => true;
Object.defineProperty(navigator, 'clipboard', { value: {}, configurable: true });
// As in JupyterLab's style sheet. Tab would otherwise take a dialog for hidden.
document.head.innerHTML = '<style>.jp-Dialog { display: flex }</style>';
