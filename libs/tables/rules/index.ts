export type { Bytes, Content, Text } from './content';
export { contentOf, encodingName } from './encoding';
export { isUnitsRow, timeRoleOf, type Unit, unitIn, unitOf } from './headers';
export { readId } from './ids';
export { NOTHING, Numbers } from './numbers';
export { detached, remembered } from './pieces';
export type { Row, Sheet } from './row';
export { findTable, isWorkbook } from './sheet';
export { jsonEntries, parseJson, wholeText } from './small-files';
export { headOf, linesOf } from './text';
export {
  dateIn,
  type DateOrder,
  DateOrderProof,
  isTimeOfDay,
  isUnmistakable,
  readTime,
  splitRange,
  type Time,
} from './times';
export { compact, namesSum, normalized } from './words';
export { readWholeXml } from './xml';
