import type { Model } from '../ui/model';

/**
 * What is in the sidebar's search box. Commands change it, perhaps before the box has been drawn.
 * `wantsFocus` is set until the box has taken the focus.
 */
export type SearchModel = Model<{ text: string; wantsFocus: boolean }>;
