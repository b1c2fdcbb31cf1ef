/** The floor of a stream: kafkajs parses each record and inserts a row, durably. It prints its count after each batch. */
import Sqlite from 'better-sqlite3';
import { Kafka, type KafkaMessage, logLevel } from 'kafkajs';

async function consume(brokers: string, topic: string, path: string): Promise<void> {
  const db = new Sqlite(path);
  db.exec(
    'PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE messages (id TEXT, start TEXT, body TEXT)',
  );
  const statement = db.prepare('INSERT INTO messages VALUES (?, ?, ?)');
  const insert = db.transaction((messages: readonly KafkaMessage[]) => {
    for (const { value } of messages) {
      const text = String(value);
      const { meteringPoint, meterId, start } = JSON.parse(text) as Record<string, string>;
      statement.run(meteringPoint ?? meterId, start, text);
    }
  });
  const client = new Kafka({ brokers: brokers.split(','), logLevel: logLevel.NOTHING });
  const consumer = client.consumer({ groupId: `${topic}.bare`, maxWaitTimeInMs: 250 });
  await consumer.connect();
  await consumer.subscribe({ topic, fromBeginning: true });
  let count = 0;
  await consumer.run({
    eachBatch({ batch: { messages } }) {
      insert(messages);
      console.log((count += messages.length));
      return Promise.resolve();
    },
  });
}

void consume(...(process.argv.slice(2) as [string, string, string]));
