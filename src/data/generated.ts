// Made from the server's models by `npm run generate`. Do not edit.

export interface Api {
  GET: {
    /**
     * A page of a tier's cached results, newest first.
     */
    cached: {
      request: ResultsPage;
      answer: ResultRows;
    };
    /**
     * The start of each of a result's outputs.
     */
    'cached/preview': {
      request: ResultName;
      answer: OutputPreviews;
    };
    /**
     * The name that this identifier would give, and any objection to it.
     */
    'child/check': {
      request: Candidate;
      answer: Verdict;
    };
    /**
     * What the New Child dialog starts from.
     */
    'child/draft': {
      request: Parent;
      answer: Draft;
    };
    /**
     * A page of a tier's children, in the same order.
     */
    children: {
      request: Page;
      answer: ChildSummaries;
    };
    /**
     * The names of a tier's children, in natural order. No child's file is read.
     */
    'children/names': {
      request: NamesPage;
      answer: ChildNames;
    };
    /**
     * The same, with their references.
     */
    'children/refs': {
      request: NamesPage;
      answer: ChildRefs;
    };
    /**
     * A page of a folder, without hidden files or what belongs to the tier's children.
     */
    files: {
      request: FilesPage;
      answer: FileRows;
    };
    /**
     * One column of a text file against another.
     */
    'files/curve': {
      request: CurveChoice;
      answer: Curve;
    };
    /**
     * A meta-based directory or a protocol tree, as its members. Nothing is unpickled or imported.
     */
    'files/members': {
      request: InFolder;
      answer: Member;
    };
    /**
     * A small picture of an image file.
     */
    'files/thumbnail': {
      request: InFolder;
      answer: Thumbnail;
    };
    /**
     * A tier's highlights, in order; with `title`, that one or none.
     */
    highlights: {
      request: HighlightChoice;
      answer: Highlights;
    };
    /**
     * As many of a tier's highlights as fit in 2 MB, and the titles of the rest.
     */
    'highlights/first': {
      request: Named;
      answer: FirstHighlights;
    };
    /**
     * A page of the changes to a tier's fields and highlights.
     */
    history: {
      request: HistoryRequest;
      answer: HistoryPage;
    };
    /**
     * A highlight as it was before and after a change.
     */
    'history/highlight': {
      request: NamedChange;
      answer: HighlightVersions;
    };
    /**
     * The ways to mend a tier's conflicts, and work that was left under an old name of it or of a child.
     */
    mend: {
      request: Named;
      answer: MendOffers;
    };
    /**
     * The other tiers that a tier's fields name, outside code and maths. A name means the tier that had it then.
     */
    mentions: {
      request: Named;
      answer: FieldMentions;
    };
    /**
     * A tier's fields, with each tier that they mention by its present name. A copy of those means the same tiers.
     */
    'mentions/renamed': {
      request: Named;
      answer: FieldsToCopy;
    };
    /**
     * The fields that name this tier or one under it, which a move can rewrite.
     */
    'move/links': {
      request: Named;
      answer: Backlinks;
    };
    /**
     * Files near the tier whose names have its name in them, or a descendant's. No move renames them.
     */
    'move/loose-files': {
      request: LooseSearch;
      answer: LooseFiles;
    };
    /**
     * Notebooks with a cell that names the tier or a descendant. Each call searches only for a moment.
     */
    'move/mentions': {
      request: MentionSearch;
      answer: Mentions;
    };
    /**
     * The tiers that this one could move under, whose names start with the text.
     */
    'move/parents': {
      request: ParentSearch;
      answer: PossibleParents;
    };
    /**
     * What a move would rename, or the objection to it. It is quick, however much is under the tier.
     */
    'move/preview': {
      request: MoveDraft;
      answer: MovePreview;
    };
    /**
     * How far the log of moves has got.
     */
    'moves/position': {
      request: Nothing;
      answer: LogPosition;
    };
    /**
     * The open project and its levels, or why there is none.
     */
    project: {
      request: Nothing;
      answer: ProjectState;
    };
    /**
     * The project at or above a folder; if there is none, those just below it. No project's code is run.
     */
    'project/candidates': {
      request: Folder;
      answer: Candidates;
    };
    /**
     * A page of the tiers that match, among those indexed so far. Private fields are not searched.
     */
    search: {
      request: SearchPage;
      answer: SearchHits;
    };
    /**
     * The field names or values that could stand at the cursor.
     */
    'search/complete': {
      request: Typing;
      answer: Completions;
    };
    /**
     * The other tiers whose description, conclusion or fields name this one, as it is or was called.
     */
    'search/links': {
      request: Named;
      answer: Backlinks;
    };
    /**
     * Start to build the index, if that has not begun, and say how far it is.
     */
    'search/progress': {
      request: Nothing;
      answer: IndexProgress;
    };
    /**
     * How far the preview or the import of an upload has come.
     */
    'sheet/progress': {
      request: SheetUpload;
      answer: SheetProgress;
    };
    /**
     * The fields and highlight titles that the tiers of a scope have, declared fields first.
     */
    'table/columns': {
      request: ColumnsWanted;
      answer: TableColumns;
    };
    /**
     * A page of a scope, sorted by type with missing values last. Its rows are read from the disk.
     */
    'table/rows': {
      request: TablePage;
      answer: TableRows;
    };
    /**
     * The rows from one tier to another, as they stand now.
     */
    'table/span': {
      request: TableSpan;
      answer: SpannedRows;
    };
    /**
     * Some fields of all rows of a scope, in order.
     */
    'table/values': {
      request: ValuesWanted;
      answer: TableValues;
    };
    /**
     * One tier, with its fields.
     */
    tier: {
      request: Named;
      answer: TierDetail;
    };
    /**
     * The tier whose own notebook this is, if any.
     */
    'tier/of-notebook': {
      request: NotebookPath;
      answer: Owner;
    };
    /**
     * The tier that has or last had this name, or whose own notebook this is. Null unless there is such a tier now.
     */
    'tier/reference': {
      request: Sought;
      answer: Reference;
    };
    /**
     * The tier that has this name or reference, or else where the last one to have it went.
     */
    'tier/whereabouts': {
      request: Named;
      answer: Sighting;
    };
    /**
     * What is in the trash, with the text in its name.
     */
    trash: {
      request: TrashSearch;
      answer: TrashListing;
    };
    /**
     * All that emptying the trash would delete.
     */
    'trash/contents': {
      request: Nothing;
      answer: TrashContents;
    };
  };
  POST: {
    /**
     * Delete a result's own files in `cache/`. Files that it only refers to stay.
     */
    'cached/delete': {
      request: ResultName;
      answer: Nothing;
    };
    /**
     * Create all of a child, or none of it.
     */
    'child/create': {
      request: NewChild;
      answer: Named;
    };
    /**
     * Take the next piece of a file. Folders on its path are made.
     */
    'files/upload': {
      request: Piece;
      answer: Uploaded;
    };
    /**
     * Drop the pieces of a file that will not be finished.
     */
    'files/upload/cancel': {
      request: UploadName;
      answer: Nothing;
    };
    /**
     * Store outputs as a highlight, in the form that `%%hlt` does.
     */
    'highlights/keep': {
      request: NewHighlight;
      answer: Nothing;
    };
    /**
     * Remove a highlight. The answer is the request that puts it back.
     */
    'highlights/remove': {
      request: NamedHighlight;
      answer: RemovedHighlight;
    };
    /**
     * Put a removed highlight back where it was.
     */
    'highlights/restore': {
      request: RemovedHighlight;
      answer: Nothing;
    };
    /**
     * Put back the value from before a change.
     */
    'history/revert': {
      request: NamedChange;
      answer: Nothing;
    };
    /**
     * Carry out an offer. It is refused if the files have changed since, and does nothing if all is mended.
     */
    'mend/accept': {
      request: MendRequest;
      answer: Mended;
    };
    /**
     * Move or rename a tier, with all that is under it.
     */
    move: {
      request: MoveRequest;
      answer: Named;
    };
    /**
     * Where these tiers and files have gone since the log was at that position.
     */
    'moves/follow': {
      request: Followed;
      answer: Arrivals;
    };
    /**
     * Start a project in the folder, and open it. Nothing is overwritten, and a project that is there is not run.
     */
    'project/create': {
      request: Folder;
      answer: Nothing;
    };
    /**
     * Run the folder's `cas_project.py`, and remember to do so whenever a server starts in this root.
     */
    'project/open': {
      request: Folder;
      answer: Nothing;
    };
    /**
     * A tier and all that is under it, as one HTML file.
     */
    report: {
      request: Named;
      answer: Blob;
    };
    /**
     * Forget an upload.
     */
    'sheet/discard': {
      request: SheetUpload;
      answer: SheetUpload;
    };
    /**
     * The tiers of a scope, as the table shows them.
     */
    'sheet/export': {
      request: SheetExport;
      answer: Blob;
    };
    /**
     * Import all of the rows, or none.
     */
    'sheet/import': {
      request: SheetImport;
      answer: SheetImported;
    };
    /**
     * How the sheet is read, and a page of what its rows would do. Nothing is written.
     */
    'sheet/preview': {
      request: SheetPage;
      answer: SheetPreview;
    };
    /**
     * Trash the tiers that an import created, and put back the values that it changed.
     */
    'sheet/undo': {
      request: SheetRecord;
      answer: SheetUndone;
    };
    /**
     * Keep a sheet in memory, until it is imported or discarded or several others have come.
     */
    'sheet/upload': {
      request: SheetFile;
      answer: SheetUpload;
    };
    /**
     * Make the notebook and folder that a tier lacks.
     */
    'tier/make-missing': {
      request: Named;
      answer: Nothing;
    };
    /**
     * Set or remove the named fields, in one write. Other fields are left exactly as they are.
     */
    'tier/update': {
      request: Update;
      answer: Nothing;
    };
    /**
     * Set a field, or with a null text remove it, in all of these tiers or none. `tiers/undo` takes the answer.
     */
    'tiers/set': {
      request: BulkSet;
      answer: BulkEdit;
    };
    /**
     * Put back all of the old values, valid or not, or none if one was changed since. Undo the answer to redo.
     */
    'tiers/undo': {
      request: BulkUndo;
      answer: BulkEdit;
    };
    /**
     * Delete these entries for good.
     */
    'trash/empty': {
      request: EmptyRequest;
      answer: Nothing;
    };
    /**
     * Put a tier in the trash, with all that is under it.
     */
    'trash/put': {
      request: Named;
      answer: TrashReceipt;
    };
    /**
     * Bring a tier back, under its parent wherever that is now.
     */
    'trash/restore': {
      request: RestoreRequest;
      answer: Named;
    };
    /**
     * Keep watching what these answers were read from, and say which of them must be asked for again.
     */
    watch: {
      request: Watch;
      answer: Stale;
    };
  };
  failure: Failure;
}
export interface ResultsPage {
  name: string;
  offset?: number;
  limit?: number;
}
export interface ResultRows {
  total: number;
  rows: ResultRow[];
}
export interface ResultRow {
  id: string;
  stage: string;
  /**
   * Each as Python prints it.
   */
  params: {
    [k: string]: string;
  };
  /**
   * In ISO form, with an offset.
   */
  created: string;
  size: number;
  seconds: number | null;
  finished: boolean;
  /**
   * A phrase for each input file or field that has changed since. Null if that is not known.
   */
  changes: string[] | null;
}
export interface ResultName {
  name: string;
  id: string;
}
export interface OutputPreviews {
  outputs: OutputPreview[];
}
/**
 * At most one of `table`, `array`, `text`, `members` and `problem` is set.
 */
export interface OutputPreview {
  name: string;
  /**
   * What the cacher noted of the value when it saved it.
   */
  summary: string;
  isPickle: boolean;
  /**
   * The first row holds the columns' names.
   */
  table: string[][] | null;
  array: ArrayGlimpse | null;
  text: string | null;
  members: Member | null;
  isCut: boolean;
  problem: string | null;
}
export interface ArrayGlimpse {
  dtype: string | null;
  shape: number[];
  start: string;
}
export interface Member {
  name: string;
  type: string;
  detail: string | null;
  shape: number[] | null;
  preview: string;
  size: number | null;
  /**
   * Of its file, if that is text.
   */
  jupyterPath: string | null;
  /**
   * The `jupyterPath` of its dataset.txt, which may be a parent's.
   */
  dataset: string | null;
  members: Member[];
  truncated: boolean;
  problem: string | null;
}
export interface Candidate {
  parent: string;
  id: string;
}
export interface Verdict {
  name: string | null;
  objection: string | null;
}
export interface Parent {
  parent: string;
}
export interface Draft {
  level: number;
  /**
   * Empty if no identifier could be worked out.
   */
  nextId: string;
  /**
   * The default is first.
   */
  templates: string[];
  /**
   * Undeclared fields that the latest siblings use, commonest first, each with a value of its usual kind.
   */
  siblingFields: StoredValue[];
}
export interface StoredValue {
  key: string;
  /**
   * The value as JSON text, so that no digit is lost in JavaScript. Null if there is no value.
   */
  text: string | null;
}
export interface Page {
  name: string;
  offset?: number;
  limit?: number;
}
export interface ChildSummaries {
  total: number;
  tiers: TierSummary[];
}
export interface TierSummary {
  name: string;
  /**
   * It means this very tier for good, whatever is renamed. Send it wherever a request takes a tier's name.
   */
  ref: string;
  /**
   * Its place in the project's levels.
   */
  level: number;
  /**
   * The first line of its description.
   */
  info: string;
  /**
   * The first line of its conclusion.
   */
  outcome: string;
  /**
   * In ISO form, with an offset.
   */
  started: string | null;
  problems: Problem[];
}
export interface Problem {
  kind: 'unreadable' | 'invalid' | 'conflict-copy';
  message: string;
  /**
   * From the project's folder.
   */
  file: string;
  line: number | null;
  key: string | null;
}
export interface NamesPage {
  name: string;
  offset?: number;
  limit?: number;
}
export interface ChildNames {
  total: number;
  names: string[];
}
export interface ChildRefs {
  total: number;
  names: string[];
  /**
   * One for each name.
   */
  refs: string[];
}
export interface FilesPage {
  name: string;
  path?: string;
  /**
   * Only names with this in them, in any case.
   */
  containing?: string;
  offset?: number;
  limit?: number;
}
export interface FileRows {
  total: number;
  rows: FileRow[];
  /**
   * Whether the folder is a meta-based directory or a protocol tree.
   */
  hasMembers: boolean;
}
export interface FileRow {
  name: string;
  path: string;
  jupyterPath: string | null;
  /**
   * A `table` may hold numbers to plot. An `unreachable` one is most often a link to a drive that is absent.
   */
  kind: 'folder' | 'image' | 'table' | 'file' | 'unreachable';
  isLink: boolean;
  size: number | null;
  /**
   * In seconds since 1970.
   */
  modified: number | null;
}
export interface CurveChoice {
  name: string;
  path?: string;
  /**
   * A place in `columns`, or -1 for the row's number. By default the first, unless it is the only one.
   */
  x?: number | null;
  y?: number | null;
}
export interface Curve {
  /**
   * The names of those that hold numbers.
   */
  columns: string[];
  x: number;
  y: number;
  rows: number;
  /**
   * Each an x and a y. Of many rows, only those that shape the curve.
   */
  points: (number | null)[][];
  notes: string[];
}
export interface InFolder {
  name: string;
  path?: string;
}
export interface Thumbnail {
  /**
   * A `data:` address. Null if the picture is damaged or too large.
   */
  source: string | null;
}
export interface HighlightChoice {
  name: string;
  title?: string | null;
}
export interface Highlights {
  highlights: Highlight[];
}
export interface Highlight {
  title: string;
  /**
   * Changes whenever the outputs do.
   */
  version: string;
  /**
   * Without the title, and with any caption last. Null if what is stored is no list of outputs.
   */
  outputs: HighlightOutput[] | null;
}
export interface HighlightOutput {
  /**
   * A MIME bundle. It is not to be trusted.
   */
  data: {
    [k: string]: unknown;
  };
  metadata: {
    [k: string]: unknown;
  };
}
export interface Named {
  name: string;
}
export interface FirstHighlights {
  highlights: Highlight[];
  /**
   * The titles of those that follow. Ask `highlights` for each.
   */
  later: string[];
}
export interface HistoryRequest {
  name: string;
  offset?: number;
  limit?: number;
}
export interface HistoryPage {
  /**
   * Newest first.
   */
  changes: PastChange[];
  hasMore: boolean;
}
export interface PastChange {
  id: string;
  time: string;
  user: string;
  kind: 'meta' | 'highlight';
  /**
   * The field's key, or the highlight's title.
   */
  key: string;
  /**
   * JSON text, or for a highlight the id of its content. Null if there was none.
   */
  old: string | null;
  new: string | null;
  /**
   * Whether a value was too long to send, and is only the start of its JSON text.
   */
  isCut: boolean;
}
export interface NamedChange {
  name: string;
  id: string;
}
export interface HighlightVersions {
  /**
   * Null if there was none, or it is no longer kept.
   */
  old: Highlight | null;
  new: Highlight | null;
}
export interface MendOffers {
  offers: MendOffer[];
}
export interface MendOffer {
  /**
   * It changes whenever the files or the questions do.
   */
  id: string;
  /**
   * From the project's folder. Two offers for one file are two ways to mend it.
   */
  file: string;
  /**
   * The tier's other files that it accounts for.
   */
  covers: string[];
  cause: string;
  /**
   * What a button would say. Null if the cause has to be mended by hand.
   */
  verb: string | null;
  /**
   * What will be done without a question.
   */
  steps: string[];
  questions: MendQuestion[];
}
export interface MendQuestion {
  label: string;
  options: MendOption[];
}
export interface MendOption {
  label: string;
  detail: string;
  highlight: Highlight | null;
}
export interface FieldMentions {
  mentions: FieldMention[];
}
export interface FieldMention {
  /**
   * The field that has the name in it.
   */
  key: string;
  written: string;
  /**
   * What the tier is called now.
   */
  name: string;
  ref: string;
}
export interface FieldsToCopy {
  fields: StoredValue[];
}
export interface Backlinks {
  /**
   * At most 500.
   */
  links: Backlink[];
  /**
   * That of each link's tier.
   */
  refs: string[];
  progress: IndexProgress;
}
export interface Backlink {
  name: string;
  level: number;
  /**
   * The field that has the name in it, such as `description`.
   */
  key: string;
  /**
   * The text around it. Every second piece is the name.
   */
  pieces: string[];
}
export interface IndexProgress {
  /**
   * How many are in the index.
   */
  tiers: number;
  isComplete: boolean;
}
export interface LooseSearch {
  name: string;
  /**
   * Only those that the trash would leave behind, after a briefer search.
   */
  forTrash?: boolean;
}
export interface LooseFiles {
  /**
   * From the project's folder. At most 500.
   */
  paths: string[];
  /**
   * False if there are more, or there was no time to look through all folders.
   */
  isComplete: boolean;
}
export interface MentionSearch {
  name: string;
  cursor?: string;
}
export interface Mentions {
  /**
   * How many would be renamed.
   */
  tiers: number;
  /**
   * From the project's folder.
   */
  notebooks: string[];
  /**
   * Send it back to search on. Null at the end.
   */
  cursor: string | null;
}
export interface ParentSearch {
  name: string;
  text?: string;
}
export interface PossibleParents {
  tiers: PossibleParent[];
  hasMore: boolean;
}
export interface PossibleParent {
  name: string;
  info: string;
}
export interface MoveDraft {
  name: string;
  parent: string;
  /**
   * By default its own, or the parent's next if that is or was in use.
   */
  id?: string | null;
}
export interface MovePreview {
  id: string;
  objection: string | null;
  /**
   * Whether another tier has had the new name, which may thus be on a vial already.
   */
  wasUsed: boolean;
  /**
   * The first few, starting with the tier itself.
   */
  renamings: Renaming[];
}
export interface Renaming {
  old: string;
  new: string;
}
export interface Nothing {}
export interface LogPosition {
  /**
   * Changes with each move, trashing and restore.
   */
  position: string;
}
export interface ProjectState {
  project: OpenProject | null;
  /**
   * Why the project's file does not load. If there is a project too, it is the last one that did.
   */
  error: LoadError | null;
}
export interface OpenProject {
  /**
   * The root tier's name.
   */
  root: string;
  /**
   * The project's folder. Null if it is outside the server's root, and Jupyter cannot open its files.
   */
  path: string | null;
  levels: Level[];
  /**
   * Why edits are off, if they are.
   */
  readOnly: string | null;
}
export interface Level {
  type: string;
  hasNotebook: boolean;
  /**
   * Whether its tiers are data sets.
   */
  holdsData: boolean;
  /**
   * The JSON schema of its declared fields, as JSON text, without the core and private ones.
   */
  fieldsSchema: string;
  /**
   * Fields whose values never reach a browser.
   */
  privateKeys: string[];
}
export interface LoadError {
  message: string;
  path: string | null;
  line: number | null;
}
export interface Folder {
  /**
   * A folder, from the server's root.
   */
  path: string;
}
export interface Candidates {
  /**
   * The folders that hold a project.
   */
  paths: string[];
}
export interface SearchPage {
  query: string;
  offset?: number;
  limit?: number;
}
export interface SearchHits {
  total: number;
  hits: SearchHit[];
  /**
   * Fields in the query that no tier has.
   */
  unknownFields: string[];
  fault: QueryFault | null;
  progress: IndexProgress;
}
/**
 * Texts come in pieces, of which every second is a match.
 */
export interface SearchHit {
  name: string;
  /**
   * It means this very tier for good, whatever is renamed. Send it wherever a request takes a tier's name.
   */
  ref: string;
  level: number;
  namePieces: string[];
  /**
   * From its description.
   */
  infoPieces: string[];
  reasons: HitReason[];
}
export interface HitReason {
  kind: 'field' | 'highlight' | 'former-name';
  key: string;
  pieces: string[];
}
export interface QueryFault {
  message: string;
  /**
   * In code points, as is `end`.
   */
  start: number;
  end: number;
}
export interface Typing {
  text: string;
  /**
   * In code points.
   */
  cursor: number;
}
export interface Completions {
  /**
   * The part of the text that a completion replaces, in code points.
   */
  start: number;
  end: number;
  completions: Completion[];
  /**
   * What is wrong with the text as it stands.
   */
  fault: QueryFault | null;
}
export interface Completion {
  label: string;
  /**
   * What to put in, with any quotes that it needs.
   */
  text: string;
  kind: 'field' | 'filter' | 'value';
}
export interface SheetUpload {
  upload: string;
}
export interface SheetProgress {
  /**
   * `Checking`, `Preparing` or `Writing`; empty while nothing is under way.
   */
  stage: string;
  percent: number;
}
export interface ColumnsWanted {
  name: string;
  /**
   * Only those of this level. Without it: the children or, if there is a query, all descendants.
   */
  level?: number | null;
  query?: string;
  /**
   * On a slow drive, answer from the first rows until all have been read. The answer then goes stale.
   */
  early?: boolean;
}
export interface TableColumns {
  total: number;
  columns: TableColumn[];
  highlightTitles: HighlightTitle[];
}
export interface TableColumn {
  key: string;
  kind: 'number' | 'text' | 'date' | 'boolean' | 'list' | 'object' | 'mixed';
  unit: string | null;
  /**
   * How many rows have a value, their default included.
   */
  count: number;
  /**
   * False if it is equal in all rows, or missing from all.
   */
  differs: boolean;
  /**
   * Whether it lies inside another field, as `humidity.mean` does.
   */
  nested: boolean;
  /**
   * The field's kind: as it is declared, or else as most of its values are.
   */
  readsAs:
    | 'text'
    | 'integer'
    | 'number'
    | 'boolean'
    | 'date'
    | 'datetime'
    | 'time'
    | 'choice'
    | 'list'
    | 'json'
    | 'any';
}
export interface HighlightTitle {
  title: string;
  count: number;
}
export interface TablePage {
  name: string;
  /**
   * Only those of this level. Without it: the children or, if there is a query, all descendants.
   */
  level?: number | null;
  query?: string;
  /**
   * A field's key, or `name`.
   */
  sort?: string;
  descending?: boolean;
  /**
   * From an earlier answer: list the rows that it had, in its order, for as long as that is remembered.
   */
  order?: string;
  offset?: number;
  limit?: number;
}
export interface TableRows {
  total: number;
  rows: TableRow[];
  order: string;
}
export interface TableRow {
  name: string;
  /**
   * It means this very tier for good, whatever is renamed. Send it wherever a request takes a tier's name.
   */
  ref: string;
  level: number;
  /**
   * In ISO form, with an offset.
   */
  started: string | null;
  /**
   * As they are stored, without private ones, and with the defaults of those that are unset.
   */
  fields: StoredValue[];
  /**
   * The keys that hold only their default.
   */
  unset: string[];
  problems: Problem[];
}
export interface TableSpan {
  name: string;
  /**
   * Only those of this level. Without it: the children or, if there is a query, all descendants.
   */
  level?: number | null;
  query?: string;
  /**
   * A field's key, or `name`.
   */
  sort?: string;
  descending?: boolean;
  /**
   * From an earlier answer: list the rows that it had, in its order, for as long as that is remembered.
   */
  order?: string;
  /**
   * A row's name or reference. Without the two ends, the span is the whole table.
   */
  oneEnd?: string;
  otherEnd?: string;
}
export interface SpannedRows {
  /**
   * The place of the first.
   */
  offset: number;
  /**
   * Of at most 100,000 rows.
   */
  refs: string[];
}
export interface ValuesWanted {
  name: string;
  /**
   * Only those of this level. Without it: the children or, if there is a query, all descendants.
   */
  level?: number | null;
  query?: string;
  /**
   * A field's key, or `name`.
   */
  sort?: string;
  descending?: boolean;
  /**
   * A JSON list of at most 20 keys.
   */
  keys?: string;
}
export interface TableValues {
  total: number;
  /**
   * Of the first 100,000 rows.
   */
  names: string[];
  /**
   * For each key, a value for each name. Lists and objects come as short text, and NaN and infinity as null.
   */
  values: (boolean | number | string | null)[][];
}
export interface TierDetail {
  name: string;
  /**
   * It means this very tier for good, whatever is renamed. Send it wherever a request takes a tier's name.
   */
  ref: string;
  /**
   * Its place in the project's levels.
   */
  level: number;
  /**
   * The first line of its description.
   */
  info: string;
  /**
   * The first line of its conclusion.
   */
  outcome: string;
  /**
   * In ISO form, with an offset.
   */
  started: string | null;
  problems: Problem[];
  id: string;
  /**
   * From the root down to its parent.
   */
  ancestors: string[];
  ancestorRefs: string[];
  notebookPath: string | null;
  folderPath: string | null;
  /**
   * Whether its folder is its parent's, as a sample's is.
   */
  sharesFolder: boolean;
  /**
   * As they are stored, core ones included and private ones not.
   */
  fields: StoredValue[];
  /**
   * `notebook` and `folder`, if they are not there.
   */
  missing: string[];
}
export interface NotebookPath {
  /**
   * From the server's root.
   */
  path: string;
}
export interface Owner {
  name: string | null;
}
export interface Sought {
  name?: string;
  /**
   * In place of a name: a notebook's path from the server's root.
   */
  notebook?: string;
}
export interface Reference {
  tier: Referenced | null;
}
export interface Referenced {
  name: string;
  /**
   * It means this very tier for good, whatever is renamed. Send it wherever a request takes a tier's name.
   */
  ref: string;
}
export interface Sighting {
  /**
   * Its name now, or the one that it had when it was trashed. Null if no tier is known to have had the name.
   */
  name: string | null;
  trashEntry: string | null;
}
export interface TrashSearch {
  text?: string;
  limit?: number;
}
export interface TrashListing {
  /**
   * Newest first.
   */
  tiers: TrashedTier[];
  hasMore: boolean;
}
export interface TrashedTier {
  name: string;
  entry: string;
  /**
   * The first line of its description.
   */
  info: string;
  time: string;
  user: string;
  descendants: number;
  /**
   * Its name under its parent as that is called now.
   */
  returnsAs: string;
  /**
   * If another tier has taken that name, an identifier to restore it with.
   */
  freeId: string | null;
}
export interface TrashContents {
  entries: string[];
  /**
   * One for each entry.
   */
  names: string[];
  /**
   * How many in all, with descendants.
   */
  tiers: number;
}
export interface NewChild {
  /**
   * Any text that is new for each change. Sent twice with it, a request is carried out once and answered alike.
   */
  requestId?: string | null;
  parent: string;
  id: string;
  template?: string | null;
  fields?: StoredValue[];
}
export interface Piece {
  name: string;
  path: string;
  /**
   * Random, and the same for all pieces of one file.
   */
  uploadId: string;
  offset: number;
  /**
   * In base64.
   */
  data: string;
  /**
   * Of the whole file. The piece that reaches it ends the upload.
   */
  size: number;
  /**
   * After a refusal, which has the status 409, the same piece can be sent with another choice.
   */
  ifTaken?: 'refuse' | 'keep-both' | 'replace';
  modified?: number | null;
}
export interface Uploaded {
  /**
   * The file's name, once it is whole.
   */
  savedAs: string | null;
}
export interface UploadName {
  name: string;
  path: string;
  /**
   * Random, and the same for all pieces of one file.
   */
  uploadId: string;
}
export interface NewHighlight {
  name: string;
  title: string;
  /**
   * @minItems 1
   */
  outputs: HighlightOutput[];
  caption?: string;
  /**
   * Whether it may take the place of one with this title.
   */
  replace?: boolean;
}
export interface NamedHighlight {
  name: string;
  title: string;
}
export interface RemovedHighlight {
  name: string;
  title: string;
  version: string;
  position: number;
}
export interface MendRequest {
  name: string;
  id: string;
  /**
   * For each question, the index of the chosen option.
   *
   * @maxItems 100000
   */
  answers?: number[];
}
export interface Mended {
  /**
   * The tier that now holds the work. Null if there was nothing left to mend.
   */
  tier: Referenced | null;
}
export interface MoveRequest {
  name: string;
  parent: string;
  id: string;
  /**
   * Whether the fields that name the tier, or one under it, get the new name.
   */
  rewritesMentions?: boolean;
}
export interface Followed {
  /**
   * Changes with each move, trashing and restore.
   */
  position: string;
  /**
   * @maxItems 100000
   */
  names: string[];
  /**
   * @maxItems 1000
   */
  documents: OpenDocument[];
}
export interface OpenDocument {
  /**
   * From the server's root. For one in the trash, where it was.
   */
  path: string;
  trashEntry: string | null;
  /**
   * Its SHA-256, or the start of that, as far as the sender and the moves have changed it.
   */
  digest: string;
  /**
   * The names in its `project.env` calls.
   */
  envNames: string[];
}
export interface Arrivals {
  /**
   * Changes with each move, trashing and restore.
   */
  position: string;
  /**
   * One for each name, in order.
   */
  tiers: Sighting[];
  /**
   * One for each document, in order.
   */
  documents: OpenDocument[];
}
export interface SheetExport {
  name: string;
  /**
   * Only those of this level. Without it: the children or, if there is a query, all descendants.
   */
  level?: number | null;
  query?: string;
  /**
   * A field's key, or `name`.
   */
  sort?: string;
  descending?: boolean;
  format: 'csv' | 'xlsx';
  /**
   * The table's keys, in order. The name always comes first. Without them: every field.
   */
  columns?: string[] | null;
}
export interface SheetImport {
  /**
   * Any text that is new for each change. Sent twice with it, a request is carried out once and answered alike.
   */
  requestId?: string | null;
  upload: string;
  parent: string;
  options?: SheetOptions;
  /**
   * The preview's. If the import would now do something else, nothing is written.
   */
  fingerprint: string;
}
/**
 * Whatever is null is guessed. Rows and columns count from 1.
 */
export interface SheetOptions {
  sheet?: string | null;
  encoding?: string | null;
  delimiter?: string | null;
  headerRow?: number | null;
  decimal?: string | null;
  dateOrder?: string | null;
  template?: string | null;
  /**
   * The heading to read each as. Null drops the column.
   */
  columns?: ColumnChoice[];
  types?: ColumnChoice[];
  skipRows?: number[];
  mended?: MendedCell[];
}
export interface ColumnChoice {
  column: number;
  value: string | null;
}
export interface MendedCell {
  row: number;
  column: number;
  text: string;
}
export interface SheetImported {
  created: number;
  changed: number;
  /**
   * What `sheet/undo` takes. Null if nothing was written.
   */
  record: string | null;
}
export interface SheetPage {
  upload: string;
  parent: string;
  options?: SheetOptions;
  /**
   * The project is read again only when this, or the options, differ from the last request's.
   */
  revision?: number;
  shown?: 'all' | 'create' | 'change' | 'leave' | 'problem';
  offset?: number;
  limit?: number;
}
export interface SheetPreview {
  /**
   * Null while anything stands in the way of the import.
   */
  fingerprint: string | null;
  /**
   * Empty unless it is a workbook.
   */
  sheets: string[];
  sheet: string | null;
  encoding: string | null;
  delimiter: string | null;
  headerRow: number | null;
  decimal: string | null;
  dateOrder: string | null;
  templates: string[];
  /**
   * The declared fields that a column can be.
   */
  keys: string[];
  /**
   * Those of the sheet and its columns, and its questions. A row's are with the row.
   */
  problems: SheetProblem[];
  notes: string[];
  columns: SheetColumn[];
  counts: SheetCounts;
  /**
   * That of the last page, if the one asked for is beyond it.
   */
  offset: number;
  rows: SheetRow[];
}
export interface SheetProblem {
  /**
   * It starts with the row and column, if it has them.
   */
  message: string;
  option: string | null;
  /**
   * If the sheet is only ambiguous, the values of the option that would settle it.
   */
  answers: SheetAnswer[];
}
export interface SheetAnswer {
  value: string;
  meaning: string;
}
export interface SheetColumn {
  letters: string;
  heading: string;
  role: 'name' | 'id' | 'declared' | 'existing' | 'new' | 'ignored';
  key: string;
  kind: string;
  hasProblem: boolean;
}
export interface SheetCounts {
  all: number;
  create: number;
  change: number;
  leave: number;
  skip: number;
  problem: number;
}
export interface SheetRow {
  number: number;
  name: string | null;
  action: 'create' | 'change' | 'leave' | 'skip' | 'problem';
  cells: SheetCell[];
  /**
   * Its own and its cells'.
   */
  problems: string[];
}
export interface SheetCell {
  text: string;
  old: string | null;
  /**
   * What will be stored. Null if the cell changes nothing.
   */
  new: string | null;
  problem: string | null;
}
export interface SheetRecord {
  record: string;
}
export interface SheetUndone {
  trashed: number;
  restored: number;
  /**
   * The tiers with later work, which was left alone.
   */
  kept: KeptTier[];
}
export interface KeptTier {
  name: string;
  reason: string;
}
export interface SheetFile {
  filename: string;
  /**
   * In base64.
   */
  content: string;
}
export interface Update {
  /**
   * Any text that is new for each change. Sent twice with it, a request is carried out once and answered alike.
   */
  requestId?: string | null;
  name: string;
  /**
   * A null text removes the field.
   */
  changes: StoredValue[];
  /**
   * What the sender last saw. If a changed field now holds something else, nothing is written.
   */
  expected?: StoredValue[];
}
export interface BulkSet {
  /**
   * Any text that is new for each change. Sent twice with it, a request is carried out once and answered alike.
   */
  requestId?: string | null;
  names: string[];
  change: StoredValue;
  /**
   * What the sender last saw, in every one of the tiers. If one holds something else, nothing is written.
   */
  expected?: StoredValue[];
}
export interface BulkEdit {
  key: string;
  /**
   * Only the tiers whose value changed.
   */
  cells: CellEdit[];
  /**
   * Tells where the log of moves stood when they had these names.
   */
  stamp: string;
}
export interface CellEdit {
  name: string;
  old: string | null;
  new: string | null;
}
export interface BulkUndo {
  /**
   * Any text that is new for each change. Sent twice with it, a request is carried out once and answered alike.
   */
  requestId?: string | null;
  key: string;
  cells: CellEdit[];
  /**
   * With it, tiers that have been moved since are followed.
   */
  stamp?: string;
}
export interface EmptyRequest {
  /**
   * Those that the user was shown. Whatever has been trashed since is kept.
   */
  entries: string[];
  confirmed: true;
}
export interface TrashReceipt {
  entry: string;
  descendants: number;
}
export interface RestoreRequest {
  entry: string;
  /**
   * An identifier in place of its own.
   */
  id?: string | null;
}
export interface Watch {
  /**
   * From the `Tierlab-Watch` header of each answer that is still on show.
   *
   * @maxItems 10000
   */
  tokens: string[];
  /**
   * Look at the disk before answering, as is worth doing after one's own change.
   */
  lookNow?: boolean;
  /**
   * Ask for an event, to learn whether events get through.
   */
  ping?: boolean;
}
export interface Stale {
  tokens: string[];
}
export interface Failure {
  message: string;
  /**
   * The fields that were refused.
   */
  faults: KeyFault[];
  /**
   * What is stored now, for each field that somebody else changed first.
   */
  conflicts: StoredValue[];
  /**
   * The file or folder that a running program keeps Windows from moving, from the project's folder.
   */
  inUse: string | null;
}
export interface KeyFault {
  key: string;
  message: string;
}
