import { rolesThatMay } from './token';

it.each([
  ['ingest', ['ingest', 'operate', 'admin']],
  ['read', ['read', 'operate', 'admin']],
  ['operate', ['operate', 'admin']],
  ['admin', ['admin']],
] as const)('lets what needs %s be done by %j', (needed, roles) => expect(rolesThatMay(needed)).toEqual(roles));
