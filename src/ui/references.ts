/** How the browser holds on to a tier: by the server's reference, with the name only for showing. */
import { Notification } from '@jupyterlab/apputils';
import { useEffect, useState } from 'react';
import type { ApiError } from '../data/client';
import type { Referenced, Sought } from '../data/generated';
import type { ITierLab } from '../tokens';
import { useLab, useResource } from './context';

/** Where the reference is not known, `ref` is the name, which requests take as well. */
export type Target = Pick<Referenced, 'name' | 'ref'>;

export function byName(name: string): Target {
  return { name, ref: name };
}

/** Just these two of a tier or a row, as a command's arguments. */
export function targetOf({ name, ref }: Target): Target {
  return { name, ref };
}

/** For an element that stands for a tier. It gets the tier's context menu. */
export function tierAttributes(tier: Target | undefined): Record<string, string | undefined> {
  return { 'data-tier': tier?.name, 'data-ref': tier?.ref };
}

/** The tier that this element, or one around it, stands for. */
export function targetAt(element: EventTarget | null): Target | null {
  const { tier, ref } =
    (element as Element | null)?.closest?.<HTMLElement>('[data-tier]')?.dataset ?? {};
  return tier === undefined ? null : { name: tier, ref: ref ?? tier };
}

/** With its reference, if it had none and exists. An old name leads to where its tier went, and the user is told. */
export async function resolved(lab: ITierLab, target: Target): Promise<Target> {
  if (target.ref !== target.name) {
    return target;
  }
  const found = await lab.store.get('tier/reference', { name: target.name }).catch(() => null);
  if (found?.tier && found.tier.name !== target.name) {
    Notification.info(lab.trans.__('%1 is now %2.', target.name, found.tier.name), {
      autoClose: 5000
    });
  }
  return found?.tier ?? target;
}

/**
 * The reference of the tier that this means now, which it then keeps. It is null for as long as there is no such
 * tier. When something else is sought, the last answer stays until the next comes.
 */
export function useReference(sought: Sought | null): {
  ref?: string | null;
  error?: ApiError;
  isCurrent: boolean;
} {
  const { store } = useLab();
  const id = JSON.stringify(sought);
  const [found, setFound] = useState<{ id: string; ref?: string | null; error?: ApiError }>();
  const isOpen = sought !== null && !(found?.id === id && found.ref);
  // This only tells when to ask again. Its own answer may be an old one, about another tier.
  const news = useResource('tier/reference', isOpen && found?.id === id ? sought : null);
  useEffect(() => {
    let isWanted = isOpen;
    if (isWanted) {
      store.get('tier/reference', JSON.parse(id)).then(
        ({ tier }) => isWanted && setFound({ id, ref: tier?.ref ?? null }),
        error =>
          isWanted && setFound(last => ({ id, error, ref: last?.id === id ? last.ref : undefined }))
      );
    }
    return () => void (isWanted = false);
  }, [store, id, isOpen, news]);
  return { ...found, isCurrent: found?.id === id };
}
