/** pyGSTi's text formats. This library needs neither Jupyter, the DOM nor Node. */

export { printCircuit } from './circuit/print';
export type { CircuitTree, GateTerm, GroupTerm, LayerTerm, MarkerTerm, Term } from './circuit/tree';
export { csvLines, type CsvOptions } from './csv';
export { GstReader, isTable, KINDS, readDocument, transferablesOf } from './document';
export type { GstDocument, Kind } from './document';
export { GstError, type GstWarning } from './errors';
export {
  parseCircuitList,
  parseDataSet,
  parseDictionary,
  parseModel,
  parseMultiDataSet,
  parseTimedDataSet
} from './json';
export { LIMITS } from './limits';
export { parseCircuit, parseCircuitRaw, parseCircuitTree, parseDataLine } from './lines';
export { parseDictLine, type DataLine, type DataLineOptions, type DictLine } from './lines';
export type * from './options';
export { HEAD_BYTES, recognize, type Recognized } from './recognize';
export { Table, type TableData } from './table/table';
export type * from './types';
