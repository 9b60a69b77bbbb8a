import type { Level, OpenProject } from '../data/generated';
import type { Target } from '../ui/references';
import type { Choose, IChoices } from './choices';
import type { IField } from './fields';
import type { IRowsRequest, IScope } from './useRows';

/** What the table, the gallery and the plot are each given. */
export interface IViewProps {
  title: string;
  project: OpenProject;
  /** The levels that the rows may be of. */
  levels: readonly Level[];
  /** The tier that the rows are under. */
  top: Target;
  scope: IScope;
  /** The scope, in the table's order. */
  request: IRowsRequest;
  showsChildren: boolean;
  total: number;
  fields: readonly IField[];
  highlightTitles: readonly { title: string; count: number }[];
  /** Whether a failure of the scope is on show already. */
  hasFailed: boolean;
  choices: IChoices;
  choose: Choose;
}
