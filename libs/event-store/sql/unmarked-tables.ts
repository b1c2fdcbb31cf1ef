/**
 * The tables of the first release, each with its columns in order. That release put no mark on its tables, so this is
 * how they are recognised. The list describes stores that exist, and never changes with the tables' definitions.
 */
export const UNMARKED_TABLES: Readonly<Record<string, string>> = {
  checkpoint: 'id shape tables position events last_event',
  companies: 'id revision hash details',
  contract_versions: 'revision hash contract customer',
  contracts: 'id point tariff customer registered',
  cursors: 'name value witnesses',
  customers: 'stream revision hash name details',
  due: 'contract company day mark',
  event_log: 'id format last_position',
  events: 'position stream revision type version recorded_at actor hash data',
  figures: 'id figures',
  hours: 'stream point earlier',
  last_reading: 'id recorded_at',
  ledger_entries: 'sequence stream revision hash contract period number customer issued',
  ledger_states: 'contract period hold state',
  ledgers: 'stream revision hash producers',
  log_import: 'id',
  notices: 'id revision kind contract notice acknowledged_by',
  prices: 'revision hash event',
  quarters: 'id revision bytes',
  recent_hours: 'stream revision hash recent',
  series: 'producer company prefix count',
  spot_prices: 'stream revision hash data',
  tallies: 'period company tally',
  tokens: 'name role hash created_at created_by revoked_at revoked_by',
  unfinished_imports: 'stream name',
};

/** Those of them that Elnota never drops or empties, so that a column which someone has added is safe in them. */
export const PERMANENT_TABLES: readonly string[] = ['cursors', 'event_log', 'events', 'tokens'];
