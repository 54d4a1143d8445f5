import { writeRecord, writeZippedRecord, type FlightRecord } from '../../sim/record/record.js';
import { writeAtomically } from './write.js';

/** As JSON; gzipped if the name ends in .gz. */
export function saveRecord(file: string, record: FlightRecord): void {
  writeAtomically(file, (/\.gz$/i.test(file) ? writeZippedRecord : writeRecord)(record), 'record');
}
