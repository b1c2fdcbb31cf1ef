import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Parser } from '@asyncapi/parser';
import { FOLDER, topicDocuments } from './asyncapi';

it.each(Object.entries(topicDocuments()))(
  'has docs/topics/%s as `node dist/libs/messaging/asyncapi.js` would write it',
  (file, content) => expect(JSON.parse(readFileSync(join(FOLDER, file), 'utf8'))).toEqual(content),
);

it('is valid AsyncAPI, with every schema that it refers to', async () => {
  // Every reference is to a file in the folder, so the parser fetches nothing.
  const source = join(FOLDER, 'asyncapi.json');
  const text = readFileSync(source, 'utf8');
  const errorsIn = async (document: string) =>
    (await new Parser().validate(document, { source })).filter(({ severity }) => severity === 0);
  expect(await errorsIn(text)).toEqual([]);
  expect(await errorsIn(text.replace('./reading.schema', './absent.schema'))).not.toEqual([]);
});
