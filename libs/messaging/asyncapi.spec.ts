import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FOLDER, topicDocuments } from './asyncapi';

it.each(Object.entries(topicDocuments()))(
  'has docs/topics/%s as `node dist/libs/messaging/asyncapi.js` would write it',
  (file, content) => expect(JSON.parse(readFileSync(join(FOLDER, file), 'utf8'))).toEqual(content),
);
