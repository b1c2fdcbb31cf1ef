/**
 * Kafka gives every topic an id when it is created, which tells it from an earlier topic of the same name. The id is in
 * version 10 of the Metadata request, from Kafka 2.8. kafkajs stops at version 6, so that request is written here.
 */
import type { Cluster, Kafka } from 'kafkajs';
import Decoder from 'kafkajs/src/protocol/decoder';
import Encoder from 'kafkajs/src/protocol/encoder';
import { createErrorFromCode } from 'kafkajs/src/protocol/error';
import { present } from '#basics';

const METADATA = { apiKey: 3, apiVersion: 10, apiName: 'Metadata' };
const NO_ID = Buffer.alloc(16);
const NO_TAGS = 0;

interface ConnectedBroker {
  readonly versions: Record<number, { maxVersion: number } | undefined>;
  readonly connectionPool: { send(exchange: object): Promise<TopicMetadata> };
}

/** What kafkajs builds its admin, producer and consumer on. */
export type RawCluster = Pick<Cluster, 'connect' | 'disconnect'> & {
  readonly brokerPool: { findConnectedBroker(): Promise<ConnectedBroker> };
};

interface TopicMetadata {
  readonly errorCode: number;
  readonly id: Buffer;
}

export function rawCluster(kafka: Kafka): RawCluster {
  const key = Object.getOwnPropertySymbols(kafka).find((key) => key.description === 'private:Kafka:createCluster');
  const create = Reflect.get(kafka, present(key, "kafkajs's createCluster")) as (options: object) => RawCluster;
  return create({ allowAutoTopicCreation: false });
}

function encode(topic: string): Encoder {
  const wanted = new Encoder().writeBuffer(NO_ID).writeUVarIntString(topic).writeUVarInt(NO_TAGS);
  return new Encoder()
    .writeUVarInt(NO_TAGS) // The end of the header.
    .writeUVarIntArray([wanted])
    .writeBoolean(false) // The topic is not to be created.
    .writeBoolean(false) // Our rights on the cluster are not asked for,
    .writeBoolean(false) // nor those on the topic.
    .writeUVarInt(NO_TAGS);
}

/** Reads as far as the id of the only topic. */
function decode(response: Buffer): TopicMetadata {
  const decoder = new Decoder(response);
  decoder.readTaggedFields(); // The end of the header.
  decoder.readInt32(); // The throttle time.
  decoder.readUVarIntArray(() => {
    decoder.readInt32(); // A broker's id, followed by its host, port and rack.
    decoder.readUVarIntString();
    decoder.readInt32();
    decoder.readUVarIntString();
    decoder.readTaggedFields();
  });
  decoder.readUVarIntString(); // The cluster's id.
  decoder.readInt32(); // The controller's id.
  decoder.readUVarInt(); // The number of topics.
  const errorCode = decoder.readInt16();
  decoder.readUVarIntString(); // The topic's name.
  return { errorCode, id: decoder.readBytes(NO_ID.length) };
}

/** The id as Kafka's own tools write it, or undefined if the broker gives its topics none. */
export async function fetchTopicId(cluster: RawCluster, topic: string): Promise<string | undefined> {
  const { versions, connectionPool } = await cluster.brokerPool.findConnectedBroker();
  if ((versions[METADATA.apiKey]?.maxVersion ?? 0) < METADATA.apiVersion) return undefined;
  const { errorCode, id } = await connectionPool.send({
    request: { ...METADATA, encode: () => encode(topic) },
    response: { decode, parse: (decoded: TopicMetadata) => decoded },
  });
  if (errorCode !== 0) throw createErrorFromCode(errorCode);
  return id.equals(NO_ID) ? undefined : id.toString('base64url');
}
