// Prints each invoice and credit note once, as a ledger system would book them.
//
//   ELNOTA_KAFKA_BROKERS=localhost:9092 node examples/invoice-consumer.js
const { Kafka, logLevel } = require('kafkajs');

const { ELNOTA_KAFKA_BROKERS: brokers = 'localhost:9092', ELNOTA_KAFKA_TOPIC_PREFIX: prefix = '' } = process.env;

// A document can be delivered more than once. A real consumer stores this key in the transaction that books it.
const booked = new Set();

function book({ source, id, data }) {
  if (booked.has(`${source} ${id}`)) return;
  booked.add(`${source} ${id}`);
  // Amounts are exact decimals in text: keep them so. On a self-billed document it is the customer who is paid.
  const kind = data.selfBilled ? `self-billed ${data.kind}` : data.kind;
  console.log(`${data.number} ${kind} ${data.contract} ${data.period} ${data.total} ${data.currency}`);
}

async function main() {
  const kafka = new Kafka({ brokers: brokers.split(','), logLevel: logLevel.NOTHING });
  // A topic that a consumer causes to be created would get the broker's defaults, and not the settings that invoices need.
  const consumer = kafka.consumer({
    groupId: `${prefix}example-ledger`,
    maxWaitTimeInMs: 500,
    allowAutoTopicCreation: false,
  });
  await consumer.connect();
  await consumer.subscribe({ topic: `${prefix}billing.invoices.v1`, fromBeginning: true });
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => consumer.disconnect());
  await consumer.run({ eachMessage: async ({ message }) => book(JSON.parse(message.value)) });
}

main().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
