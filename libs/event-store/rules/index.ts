export {
  chain,
  type Draft,
  emptyStream,
  type EventReference,
  EventType,
  hashOf,
  type LoggedEvent,
  nextEvent,
  referenceTo,
  sha256,
  type Stamp,
} from './event';
